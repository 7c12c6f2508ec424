"""Questions that take many solves.

resonance, reception   a dipole's resonant length; an antenna in a plane wave
sweep, band            many frequencies, from a `band_model` made of `rational` functions; and the
                       result, which `fine_band` searches between its points
tuning, optimising     change named numbers, by way of `trials` and, for one name, `roots`
measurement            an analyser's file, and the trim that it calls for
summary                what a modeller looks at first
"""
