"""Change an antenna until it does what is wanted.

trials        a user's function of named numbers, and its solves; all the searches use it
tune          one name for resonance, by the `secant` steps of a rational fit; or two for a match
resonance     the same for a plain dipole's length
optimise      the call. It has `aims`, and a `search` that adds to the `candidates`; `probes` keep
              that from stalling, and `whole_band` makes it answer between its frequencies
measurement   an analyser's reading, whose noise and resonances `trace` finds
trim          the change that moves a measured resonance, once the measurement has been judged
matching      L networks
"""
