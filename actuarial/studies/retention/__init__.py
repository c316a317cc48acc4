"""The retention study: how much of its business a cedant should keep."""
