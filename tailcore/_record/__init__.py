"""The record of events: stated once, checked once, and reduced to a risk table."""
