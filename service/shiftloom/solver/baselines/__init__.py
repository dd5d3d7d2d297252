"""The methods to compare with: the paper's genetic and memetic algorithms, and its integer programs."""
