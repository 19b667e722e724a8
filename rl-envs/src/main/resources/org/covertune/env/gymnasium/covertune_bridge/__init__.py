"""Serves one Gymnasium-style environment to Covertune over standard input and output.

Java sends these sources to `loader`, which starts `server`. BridgeSources.java lists the modules.
The protocol has three levels: `channel` frames a message, `answers` lays out an episode, and
`adapter` lays out a step. The Python package `covertune` holds a copy, and runs policies
with it.
"""
