"""What a formula should equal, from the model's definition alone, and what its names mean.

The true side: `kinds.py` defines each quantity, and `theory.py` computes it for one model.
The printed side: `abbreviations.py` holds a paper's `let:`, `notation.py` reads its subscripts and
hats, and `language.py` compiles the result. `points.py` says where the two sides are compared.
"""
