"""Turn a grid into the arrays that the kernel reads. `kernel.layout` describes those.

`problem` builds the model, with the help of `limits`, `pay`, `shifts` and `site`. `start` builds the state.
"""
