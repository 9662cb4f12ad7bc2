"""From meter readings to periods and their usage."""
