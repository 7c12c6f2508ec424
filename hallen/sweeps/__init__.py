"""An antenna at many frequencies, from few solves.

sweep       the call: fit where that is good enough, and solve each point elsewhere
fit         where to solve, and when the fit can be trusted
rational    the rational functions that it is made of
result      what a sweep gives: impedance, match and gain
crossings   the search between its points, for resonances and bandwidths
"""
