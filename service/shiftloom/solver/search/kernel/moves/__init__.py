"""The moves of the search. `kinds` lists them all, and `propose` draws one.

A move writes the shifts that it wants into `state.edits`, with those of one day next to each other. It checks no rule:
that is left to the trial. Most moves keep cover as it is, by passing time from one worker to another, since a move that
opens demand is seldom accepted.
"""
