"""Parts of OpenSees scripts, in Tcl."""

# A cantilever of length 4 and EI 8e4, with a mass of 10 on its top: k = 3EI/L³ = 3750.
COLUMN = """\
model basic -ndm 2 -ndf 3
node 1 0 0
node 2 0 4 -mass 10 0 0
fix 1 1 1 1
geomTransf Linear 1
element elasticBeamColumn 1 1 2 0.02 2e8 4e-4 1
"""
