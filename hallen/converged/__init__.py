"""The converged solver: a Galerkin method with an error estimate. docs/method.md derives it.

solve, refinement   the loop: plan, assemble, solve, estimate, refine
estimate            the error estimate, whole
survey, plan        what the shape alone decides; the meshes for one tolerance, within memory
cautions            warnings about the model, which no error estimate covers
circuit             loads, lines and sources, on the admittances between gaps
system, conductor   conductors coupled by smooth fields; one set of joined pieces, solved alone
jointed, straight   a conductor's linear equations; and a faster way for one straight wire
symmetry            a fan of equal radials, solved on one of them
assembly/           the weak form, and its integrals between pairs of panels
mesh/               panels, their grading, shape functions, joints, cells
kernels/            functions of distance that know no mesh

From large to small: a *conductor* is all that is joined together. It is made of the user's
*elements*, and those of straight *pieces*. The unknowns live on *panels* of a piece. A *cell* is a
run of panels, through which one conductor feels another.
"""
