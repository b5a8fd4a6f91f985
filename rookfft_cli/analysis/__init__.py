"""What a spectrum says about an electorate."""
