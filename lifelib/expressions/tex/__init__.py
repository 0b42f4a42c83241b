"""The reader of TeX. Where the notation leaves a choice, it gives every reading.

1. `macros.py`, `tidy.py` and `cases.py` rewrite the text. `source.py` keeps the way back to it.
2. `tokens.py` splits it into tokens.
3. `lines.py` cuts the line at its equals signs, and `trailing.py` reads the conditions after it.
4. `member.py` parses each part by `lines.lark`, once `token_context.py` has settled its tokens.
5. `meaning.py` builds the tree, and asks `letters.py` what each letter stands for.
"""
