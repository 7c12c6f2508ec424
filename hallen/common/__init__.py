"""What every folder uses: `types`, `constants`, `checks` on arguments, `text` for numbers,
Gauss `quadrature`, the tube's exact `kernel`, `segments` in space, `regularisation`, a `progress`
line, and the `paths` of the notebooks. The soil's kernels are in `sommerfeld` and `soil_table`.
"""
