"""Put a worker's model into a manager's words, and draw its trees. Nothing here affects a roster.

Start with `description`. The sentences come from `shift_rules`, `rota_rules` and `week_rules`, which share `phrases`.
`svg` draws a tree.
"""
