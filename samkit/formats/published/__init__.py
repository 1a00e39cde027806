"""Input-output and supply-use tables as statistics offices publish them."""
