"""The temperature of a growing part, and the waits that keep it down."""
