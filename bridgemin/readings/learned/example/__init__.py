"""`learned` with an example: a dense record of the same series from another time.

An *analogue* of a gap is a place in the example where the pattern of the readings around that gap can be laid down, so
that what lay between them is known. Hydrologists fill gaps in a like way, by direct sampling (Oriani and others, 2016).
`record.py` finds the places, `analogues.py` turns them into paths, `trust.py` lets the readings judge the example, and
`model.py` mixes those paths with the ones of `learned`.
"""
