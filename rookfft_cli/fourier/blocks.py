"""The paper's first FFT: one FFT on S_k for each non-zero block."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from math import factorial
from typing import TypeVar

import numpy as np

from rookfft_cli.arrays import Array, even_slices
from rookfft_cli.fourier import kernel
from rookfft_cli.fourier.spectrum import Chunk
from rookfft_cli.fourier.support import DenseBlocks, SparseBlocks
from rookfft_cli.parallel import SERIAL, Threads
from rookfft_cli.resources import Resources

Result = TypeVar("Result")

# From this rank on, threads share the stages of one block, and blocks go one at a time.
LARGE_RANK = 10


def run_chunks(
    k: int, tasks: Iterable[Callable[[Threads], Result]], resources: Resources
) -> Iterator[Result]:
    """The results of one rank's tasks, each told which threads it may use itself."""
    if k >= LARGE_RANK and not resources.cluster:
        return map(lambda task: task(resources.threads), tasks)  # noqa: C417
    return resources.executor.results(partial(task, SERIAL) for task in tasks)


def transform_rank(
    blocks: SparseBlocks | DenseBlocks, job_size: int, kept: bool, resources: Resources
) -> Iterator[Chunk]:
    """The chunks of one rank. If they will be `kept`, they share one array: fewer page faults."""
    size = factorial(blocks.rank)
    shared = np.empty((len(blocks), size)) if kept and not resources.cluster else None
    tasks = (
        partial(_forward, blocks.part(span), None if shared is None else shared[span], job_size)
        for span in even_slices(len(blocks), kernel.TASK_SIZE // size)
    )
    return run_chunks(blocks.rank, tasks, resources)


def _forward(
    blocks: SparseBlocks | DenseBlocks, out: Array | None, job_size: int, threads: Threads
) -> Chunk:
    k, values, scheme = blocks.rank, blocks.dense(), kernel.choose_scheme(job_size)
    if np.iscomplexobj(values):
        real, imaginary = (
            kernel.forward(part, k, np.empty(len(values)), scheme, threads)
            for part in (values.real, values.imag)
        )
        return Chunk(
            blocks.positions, blocks.domains, {p: real[p] + 1j * imaginary[p] for p in real}
        )
    if out is None:
        out = values if isinstance(blocks, SparseBlocks) else np.empty(len(values))
    coefficients = kernel.forward(values, k, out.reshape(-1), scheme, threads)
    return Chunk(blocks.positions, blocks.domains, coefficients)


def invert_chunk(chunk: Chunk, job_size: int, threads: Threads, out: Array | None = None) -> Array:
    """(blocks, k!): a chunk's groupoid coefficients, by the inversion theorem on each block."""
    k, scheme = chunk.rank, kernel.choose_scheme(job_size)
    dtype = np.result_type(*chunk.coefficients.values())
    if out is None:
        out = np.empty((len(chunk), factorial(k)), dtype)
    if dtype.kind != "c":
        kernel.inverse(chunk.coefficients, k, out.reshape(-1), scheme, threads)
        return out
    values = np.empty(out.shape)
    for part in (np.real, np.imag):
        coefficients = {p: part(blocks) for p, blocks in chunk.coefficients.items()}
        kernel.inverse(coefficients, k, values.reshape(-1), scheme, threads)
        part(out)[...] = values
    return out
