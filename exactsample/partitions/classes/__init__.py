"""What a class of partitions is.

Start at `constraints`. `sizes` holds the allowed parts, `bijections` turns a class into a simpler one, and
`emptiness` shows without counting that one has no member.
"""
