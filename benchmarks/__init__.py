"""Measurements of speed, memory and arithmetic. Run each as `python -m benchmarks.NAME`."""
