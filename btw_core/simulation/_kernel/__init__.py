"""The rules of Sec. SM1, compiled. Start with memory.py, which explains lanes, records and cells.

One cascade is a chain of steps that each wait for memory. So eight piles advance together, and what
one needs next is fetched while the others work. Each has its own random streams and never depends
on the others. `waves.advance` runs any system, and `cubic.advance` is a fast path for a cubic
graph with at most loads and values.
"""
