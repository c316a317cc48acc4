"""The treaty study: from a cedant's files to the price of each layer."""
