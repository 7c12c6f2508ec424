// Every computed number is read from figures/, which the notebooks write. Build with `make paper`.
#import "style.typ": *

#let errors = rows("convergence_errors")
#let trials(m, basis: none) = errors.filter(r => int(r.m) == m and basis in (none, r.basis))
#let trial(length, m: 100, basis: "even") = trials(m, basis: basis).find(r => r.at("length (wavelengths)") == length)
#let sizes(trials, name) = trials.map(r => calc.abs(float(r.at(name))))
#let span(values, digits: 1) = [#percent(calc.min(..values), digits: digits) to #percent(largest(values), digits: digits)]
#let factor(claim) = rows("convergence_verdict").find(r => r.Claim == claim).Measured.replace("falls to ", "")
#let dipole(length) = rows("convergence_dipoles").find(r => r.Length == length + "λ")
#let nec = rows("validation_nec")
#let apart(name, curve) = largest(rows(name).map(r => calc.abs(float(r.at(curve)) - float(r.at("field (peak = 1)")))))
#let peak(name) = rows(name).filter(r => float(r.at("theta (deg)")) <= 90).sorted(key: r => float(r.at("field (peak = 1)"))).last().at("theta (deg)")
#let implied = rows("convergence_implied_gap").map(r => r.at("Implied gap").trim("h")).sorted()
#let even = trials(100, basis: "even")
#let gains(method, name) = rows("repair_gains").filter(r => r.Method == method).map(r => float(r.at(name)))
#let scan = rows("convergence_scan")
#let worst(name) = largest(sizes(scan, name))
#let advice = rows("convergence_advice")
#let coarse(rows) = largest(sizes(rows, "current") + sizes(rows, "conductance"))
#let repaired(most) = rows("repair_scan").filter(r => float(r.at("length (wavelengths)")) <= most)
#let least-gain = fixed(calc.min(..repaired(2).map(r => float(r.at("pattern, paper")) / float(r.at("pattern, m = 30")))), 0)
#let rival(name) = rows("bases_verdict").find(r => r.Claim == "Sincs beat " + name)
#let better(name) = {
  let ratios = gains("paper, m = 100", name).zip(gains("repaired, m = 30", name)).map(((a, b)) => a / b)
  let rough(x) = calc.round(x, digits: if x > 100 { -1 } else { 0 })
  [#fixed(rough(calc.min(..ratios)), 0) to #fixed(rough(largest(ratios)), 0)]
}
#let at-depth(depth) = cell(rows("repair_depth").find(r => int(r.Depth) == depth).values().last())
#let weight(n) = cell(rows("repair_weight").at(n).Error)
// The share of the power in the main lobes: from the wire out to the first null beyond their peak.
#let in-cones(name) = {
  let half = rows(name).map(r => (float(r.at("theta (deg)")), float(r.at("field (peak = 1)")))).filter(r => r.first() <= 90)
  let null = range(half.len() - 1).find(i => half.at(i).first() > float(peak(name)) and half.at(i + 1).last() > half.at(i).last())
  let power = half.map(((theta, field)) => field * field * calc.sin(theta * 1deg))
  power.slice(0, null).sum() / power.sum()
}

#show: article.with(
  title: "[Re] Numerical method for analysis of radiation from thin wire dipole antenna",
  subtitle: [A sinc method for Hallén's equation: replicated, tested and repaired],
  abstract: [
    A 2011 paper solves Hallén's integral equation for a thin dipole by collocation with sinc
    functions. It shows ten figures, and gives no code and no numbers. We never saw its pictures, so this is a
    replication of its method. We derive the equation, rebuild the method, and measure it against a solver that converges.
    *On its three dipoles the patterns hold:* with 101 unknowns the normalised field is within
    #fixed(largest(sizes(even, "pattern")), 4) of the converged one, and the root-mean-square error of the current is #span(sizes(even, "current")).
    Near a resonance it does worse: over #scan.len() dipoles the worst errors are #fixed(worst("pattern"), 3) and #percent(worst("current")).
    *Its main claim fails.* It holds that functions which reach over the whole wire are an advantage. On the same nodes its sincs
    beat pulses, but plain triangles and the textbooks' cosines beat them in all #rows("bases_scan").len() of our trials.
    *The method does not converge.* Once its nodes are closer than about two wire radii the current
    oscillates, because its kernel leaves the equation with no solution. *It can be repaired,* with the
    exact kernel and a double-exponential change of variable. On wires of up to two wavelengths, 31 sincs then
    give patterns at least #least-gain times more accurate than the original's 101 do. Longer wires need more.
  ],
)

= Introduction

The current on a straight wire is the first problem of computational antenna theory, and Hallén's
equation is its classical form @hallen1938. King built a theory of the dipole on it @king1956, and Orfanidis
gives programs that solve it with pulse functions @orfanidis. Hatamzadeh-Varmazyar, Naser-Moghadasi and Sadeghzadeh-Sheikhan
@original propose to expand that current in sinc functions, each of which reaches over the whole
wire. They call this the method's "main advantage": a few coefficients then give a reasonable answer everywhere. They draw the
current and the radiation pattern of three dipoles, and conclude that the method is effective.

We call their work "the original". Our copy of its text does not name a journal, so we cite it by its authors, title and year. It is short and its method is easy to state, which makes it a good
way into the subject. But it compares its curves with nothing, prints no value, and leaves several
choices to the reader. We set out to answer five questions. Can the method be rebuilt from its
description? How accurate is it? What happens when it is refined? Are sincs better than other functions? And can its faults be mended?

*We never saw the original's pictures.* We had its text, its equations and its captions. So we judge the
method that it describes, and cannot say whether our figures look like its own. Figures 1 to 10 and the
numbered equations keep the original's numbers. We change two of its letters, $G$ and $C_j$, so that no
letter here has two meanings.

= Hallén's equation

#beside("fig01_dipole", 34%)[
  The antenna. Two metal tubes of radius $a$ lie on the $z$ axis and measure $ell$ from tip to tip. A
  source holds $V_i = 1$ V across the gap between them, and drives the current $I(z)$. The angle
  $theta$ of the far field is counted from the axis.
]

The original quotes the equation from Balanis @balanis1982; we derive it, because its two shortcuts decide what follows. All
quantities vary with time as $e^(j omega t)$. The wavelength is $lambda$, the wavenumber is
$beta = 2 pi slash lambda$, and $eta_0 = 120 pi$ Ω is the impedance of free space.

*The potential.* Assume a thin wire, with $a << ell$ and $a << lambda$. The current then flows only
along $z$, is the same all round the tube, and vanishes at the tips. It makes a vector potential
$A_z = mu_0 psi$, where $mu_0$ is the permeability of free space. On the surface,

#numbered("2.2", $ psi(z) = integral_(-ell slash 2)^(ell slash 2) e^(-j beta R) / (4 pi R) I(z') dif z', quad R = sqrt((z - z')^2 + a^2). $)

Here $R$ is measured as if the current flowed on the axis. This is the first shortcut, the _reduced kernel_.

*The boundary condition.* The field $E_z$ of this current must vanish on the metal, and cancel that of
the source in the gap. The second shortcut is to give the gap no width. For such a _delta gap_,
$E_z = -V_i delta(z)$.

*The differential equation.* In the Lorenz gauge the scalar potential is proportional to
$dif A_z slash dif z$, so the field follows from $psi$ alone:

$ E_z = eta_0 / (j beta) ((dif^2 psi) / (dif z^2) + beta^2 psi) = -V_i delta(z). $

*Its solution.* This is a harmonic oscillator, struck once. Away from the feed, $psi$ is a sum of
$cos beta z$ and $sin beta z$. At the feed its slope must jump by $-j beta V_i slash eta_0$, and that of
$sin beta|z|$ jumps by $2 beta$. Symmetry allows one free oscillation, $C cos beta z$. With $V_i = 1$ V we
have Hallén's equation:

#numbered("2.1", $ integral_(-ell slash 2)^(ell slash 2) e^(-j beta R) / (4 pi R) I(z') dif z' = C cos beta z - j / (2 eta_0) sin beta|z|. $)

The constant $C$ is unknown too. It takes the one value that makes the current vanish at the tips.
Once the current is known, the waves from all parts of the wire add up to the far field $F$, and so to
the normalised pattern $f$:

#numbered("2.7", $ F(theta) = sin theta integral_(-ell slash 2)^(ell slash 2) I(z) e^(j beta z cos theta) dif z, quad f(theta) = (|F(theta)|) / (max |F|). $)

= The method

The current is even in $z$, so the original folds the equation on to one arm. The kernel becomes
$K_"fold" (z, z')$, the sum of the reduced kernels from $z'$ and from $-z'$. Cut the arm into $m$ steps of
$h = ell slash 2 m$, and give each node $z_n = n h$ a sinc function,

#numbered("3.8", $ S_n (z) = (sin[pi (z - z_n) slash h]) / (pi (z - z_n) slash h), $)

which is 1 at its own node and 0 at every other. Write the current as $sum_n I_n W_n (z)$, where $W_n$
is $S_n$ after folding (@open) and $I_n$ is the current at node $n$. To _collocate_ is to ask that the
equation hold at each node $z_i$:

#numbered("3.15", $ sum_(n = 0)^(m - 1) (integral_0^(ell slash 2) K_"fold" (z_i, t) W_n (t) dif t) I_n - C cos beta z_i = -j / (2 eta_0) sin beta z_i, quad i = 0, dots, m. $)

#block(sticky: true)[With NumPy and SciPy, that is the whole program:]

```python
z, h = np.linspace(0, length / 2, m + 1, retstep=True)  # the nodes

def kernel(t):  # the folded kernel, at every node
    R = np.hypot([z - t, z + t], a)
    return np.sum(np.exp(-1j * beta * R) / (4 * np.pi * R), axis=0)

def sincs(t):  # the folded sincs
    return np.sinc((t - z) / h) + (z > 0) * np.sinc((t + z) / h)

A, _ = quad_vec(
    lambda t: np.outer(kernel(t), sincs(t)), 0, z[-1], points=z, epsrel=1e-10
)
A[:, -1] = -np.cos(beta * z)  # C takes the tip's column
*currents, C = np.linalg.solve(A, -0.5j / eta * np.sin(beta * z))
```

Our package computes the same matrix in a quicker order, and a test holds the two together.

== What the original leaves open

@open lists the choices that we had to make. The basis is the one that could change a conclusion, so we
try both of its readings throughout.

#figure(
  ruled(([The original does not say], [We chose]), (
    ([how $C$ is found], [The coefficient at the tip is zero, and $C$ takes its place among the unknowns.]),
    ([what $m$ is], [$m = 100$ in the figures. Its text counts $m$ functions and its sum has $m + 1$; we follow the sum.]),
    ([how to integrate], [To a relative error of $10^(-10)$, with rules graded towards the kernel's peak.]),
    ([what folding does to the sincs], [In the _even_ basis each keeps its mirror image: $W_0 = S_0$ and $W_n = S_n + S_(-n)$. In the _half_ basis it does not: $W_n = S_n$. The figures use the first. The second is the more literal reading.]),
    ([which part of the current it draws], [The magnitude, and the real and imaginary parts.]),
  ), columns: (auto, 1fr)),
  caption: [What the original leaves open.],
) <open>

== A yardstick

To measure an error we need the right answer. We get it from the same equation without its shortcuts.
The current flows on the surface of the tube, so the kernel between two rings a distance $d$ apart is a
mean over the angle $phi$ between their points:

$ K(d) = 1 / (2 pi) integral_0^(2 pi) e^(-j beta R) / (4 pi R) dif phi, quad R^2 = d^2 + 4 a^2 sin^2 (phi slash 2). $

And the source is a uniform field across a gap of finite width. This equation does have a solution.
Bruno and Haslam prove that it goes as a square root at each tip @bruno2007. They assume a smooth incident field,
which a gap is not, and at the gap's edges we find a weaker, logarithmic singularity. We solve it by Galerkin's method, with polynomials
on panels that shrink towards the tips and the edges of the gap. Each solve estimates its own error; the
yardstick is solved to one part in $10^9$. @validation checks it against other codes. Unless we say
otherwise, its gap is $a slash 100$ wide, to stand for the delta gap.

= The original's figures

The original's three dipoles are $0.65 lambda$, $1.8 lambda$ and $3.6 lambda$ long, at 300 MHz; @dipoles gives their radii. Figures 2
to 10 show their currents and patterns by its method, with $m = 100$ and the even basis. Behind each
curve we draw two others. The broad, pale one is the converged answer. The dotted one is that of the
textbooks, which take the current to be $sin beta (ell slash 2 - |z|)$.

The error that we quote for a current is the root mean square of its distance from the converged one,
divided by the root mean square of the converged one. We call this the rms error; it is the relative $L^2$ norm, and we integrate it on points that crowd towards the feed and the tip. For a pattern we quote the largest distance at any
angle. We quote no error at the feed itself, for the reason given in @compared.

#let current(name, length) = figure(picture(name), caption: [
  Current for $ell = #length lambda$. The rms error is #percent(trial(length).current).
])
#let pattern(name, length) = figure(picture(name, width: 92%), caption: [
  Pattern for $ell = #length lambda$. It is within #fixed(trial(length).pattern, 4) of the
  converged one, and #fixed(apart(name, "sinusoid"), 3) from the sinusoid's.
])
#let surface(name, length) = figure(picture(name), caption: [
  The pattern for $ell = #length lambda$ in space. The directivity is
  #dipole(length).at("D, sinc"), and the converged one #dipole(length).at("D, converged").
])
#three((current("fig02_current", "0.65"), current("fig03_current", "1.8"), current("fig04_current", "3.6")))
#three((pattern("fig05_pattern", "0.65"), pattern("fig06_pattern", "1.8"), pattern("fig07_pattern", "3.6")))
#three((surface("fig08_pattern_3d", "0.65"), surface("fig09_pattern_3d", "1.8"), surface("fig10_pattern_3d", "3.6")))

In Figures 2 to 4, the real part of the current carries the power, and the imaginary part has a corner at the feed. The minima are
not zeros, as the sinusoid's are, because power must flow past them. Each lower panel shows the distance from the converged current.
As the wire lengthens its main lobes turn towards the tips, and lie #fixed(peak("fig06_pattern"), 0)° and then
#fixed(peak("fig07_pattern"), 0)° from it (Figures 6 and 7). In space each is a hollow cone, and the two of Figure 10 carry
#percent(in-cones("fig07_pattern"), digits: 0) of the power.

= Does the method converge?

== What can be compared <compared>

The input admittance is the current at the feed for 1 V. Its real part is the conductance $G$, and its
imaginary part the susceptance $B$. @gap shows that the first settles as the gap narrows, and the second
does not. The rims of the gap form a capacitor whose capacitance grows without limit. So the
$1.8 lambda$ dipole has #cell(dipole("1.8").at("Z, gap 2a"))~Ω across a gap of one diameter, and
#cell(dipole("1.8").at("Z, gap a/100"))~Ω across one of $a slash 100$. The susceptance of a delta gap is infinite, and so is
its current at the feed. An error measured there would grow without end as we closed the yardstick's gap, and
would say nothing of the method. That is the spike at the centre of the lower panels of Figures 2 to 4.
We compare only what has a limit: the current along the wire, the pattern and the conductance.

#figure(picture("convergence_gap", width: 80%), placement: auto, caption: [
  The converged admittance and impedance against the width of the gap.
]) <gap>

The method does give an impedance, so its grid must act as some gap. On these three dipoles, for $m$ from 50 to 200, its
susceptance is the converged one for a gap of #implied.first() to #implied.last() of the spacing $h$, and its
impedance is within #percent(largest(rows("convergence_implied_gap").map(r => float(r.values().last().trim("%")) / 100))) of that
for a gap of $0.4 h$. At $m = 100$, $0.4 h$ equals $2a$ on the two shorter dipoles. That is why their impedances in
@dipoles are so close to the converged ones for a gap of $2a$. But the implied gap narrows as $m$ grows, so the susceptance never settles.
Nor is $0.4 h$ a general law. On five dipoles near a resonance the implied gap is $0.05 h$ or less, or no gap fits: the grid also blunts the tips, and there the length matters more.

#figure(
  ruled(
    ([$ell$], [$a slash ell$], [$h slash a$], [$Z$, sinc], [$Z$, gap $2a$], [$Z$, gap $a slash 100$], [$D$, sinc], [$D$, converged]),
    rows("convergence_dipoles").zip((0.001, 0.001, 0.0005)).map(((r, ratio)) => {
      let (length, ..rest) = r.values()
      (length, str(ratio), fixed(1 / (200 * ratio), 0), ..rest).map(cell)
    }),
  ),
  caption: [The three dipoles: impedance $Z$ in ohms and directivity $D$, by the sinc method at $m = 100$ and converged, all with $eta_0 = 120 pi$ Ω.],
) <dipoles>

== Refining helps, up to a point

@errors follows the errors as $m$ grows. On these three dipoles, those of the current and the pattern fall at each doubling of $m$ from 20,
for as long as the spacing $h$ is over three radii. The pattern's falls to #factor("Refining helps the pattern"), and the current's to
#factor("Refining helps the current"). By two radii they may have begun to rise.

The two bases differ in one respect. The half basis cuts its series off at the feed, where the current is
not zero, and so it rings there as a Fourier series does at a jump. At $m = 100$ the conductance that it
gives from $I(0)$ is #span(sizes(trials(100, basis: "half"), "conductance")) too low, and refining makes that worse. But
the loss is only in that reading. The conductance is also twice the radiated power, and read in that way
the half basis is #span(sizes(trials(100, basis: "half"), "conductance from power")) out, much like the even
one at #span(sizes(trials(100, basis: "even"), "conductance from power")).

#figure(picture("convergence_errors", width: 78%), placement: auto, caption: [
  Errors of the method against $m$, for each dipole and basis. The sharp dips are
  where an error changes sign.
]) <errors>

== Beyond the three dipoles

None of the original's dipoles is near a resonance, where a small error in the effective length moves the current most. @scan
follows the errors from $0.3 lambda$ to $4 lambda$, for three radii. They peak near each resonance, at up to #fixed(worst("pattern"), 3) in the pattern,
#percent(worst("current")) in the current and #percent(worst("conductance")) in the conductance.

We also varied $m$, in #advice.len() solves. Nodes $lambda slash 10$ apart, the usual rule, leave errors of up to #percent(coarse(advice), digits: 0).
*With $m >= 30$ and $2a <= h <= lambda slash 120$, the errors are under 5% throughout.* With wider spacing our program tests its answer against one
with half the nodes, and warns if they differ by over 2%. The worst answer that it passed in silence was #percent(coarse(advice.filter(r => r.warned == "False"))) out.
Our studies go past its warnings on purpose, at both ends of the range.

#figure(picture("convergence_scan", width: 92%), placement: auto, caption: [
  The errors at $m = 100$ against length. That of the pattern is in per cent of its peak. Wires on which the nodes would be under $2a$ apart are left out.
]) <scan>

== The oscillation

With the reduced kernel, the left side of Eq. 2.1 is smooth at $z = 0$ for any integrable current, while
the right side has a corner. The equation therefore has no solution @fikioris2001. Only the kernel is to blame: with the
exact one, a delta gap makes the susceptance infinite, but all else converges. A coarse grid does not
notice the fault. A fine one tries to make the corner by letting the current alternate in sign (@ripple).

We measure the ripple as the largest error at the ten nodes beside the feed, over the peak current. Fikioris and Wu
predict that on a given wire it grows as $(h slash a)^(3 slash 2) e^(pi a slash h)$. @law bears that out: the
ripple grows by thousands, while its ratio to that law levels off. The tips oscillate too. Rounding is not the cause:
disturbing every entry of the matrix by one part in $10^12$ moves the current by less than a millionth of its peak.

Papakanellos and Fikioris remedy the ripple by smoothing @papakanellos2007. The oscillating current is on
the axis, and only its field outside the wire has a meaning. So we may take as the _effective current_
$2 pi a$ times the magnetic field at the surface. The last column shows that this removes the ripple. The error in that column still grows
slowly, because the ten nodes move closer to the feed, where a delta gap's current has no limit. Smoothing does not
give the gap a width, so it cannot mend the impedance.

#figure(written("convergence_ripple"), caption: [
  The ripple on the $1.8 lambda$ dipole as the spacing $h$ shrinks: beside the feed; the same, divided by the law of Fikioris and Wu; and at a tip. The last column is the error of the effective current beside the feed.
]) <law>

#figure(picture("convergence_oscillation", width: 60%), placement: auto, caption: [
  The imaginary part of the current beside the feed, as the nodes close up.
]) <ripple>

= Are sincs better than other functions? <bases>

This is the one claim that the original argues for, and it tries no rival. We keep its equation, kernel and nodes, and change only the
basis: to pulses, to triangles, or to the cosines $cos[(2n + 1) pi z slash ell]$, which also reach over the whole wire. In @race the four
errors fall at much the same rate, so a long reach buys no better one. Over #rows("bases_scan").len() trials, from $0.3 lambda$ to $4 lambda$ and at the resonances too,
the sincs always beat pulses, and always lose to triangles and to cosines.

One cause is that each sinc's tail is cut off at the tip. If we reflect the tail back instead, with its sign changed, the sincs' error
comes within 15% of the cosines' in every trial. We have not shown why triangles often do better still.

#figure(picture("bases_errors", width: 88%), placement: auto, caption: [
  Four bases on the same nodes, and the repaired method of @repair with as many unknowns. Its errors run off the foot of two panels.
]) <race>

= The verdict

The original makes its claims in words, so the tests in @verdict are ours. A reader who prefers other
thresholds will find the measured values beside them. The original does not itself claim that the method
converges; we include that because a reader would assume it.

#figure(
  ruled(
    rows("convergence_verdict").first().keys(),
    (rows("bases_verdict") + rows("convergence_verdict")).map(r => r.values().map(cell)),
    columns: (1.15fr, 1.4fr, 1.05fr, auto, auto), inset: (x: 4pt, y: 2.6pt),
  ), placement: auto, caption: [
  The verdict. Six trials are the three dipoles, each with the even and the half basis. "Measured" is the range over the trials.
  The three that fail on the conductance are those of the half basis.
]) <verdict>

#let condition = rows("convergence_conditioning").map(r => cell(r.values().last()))
The original also warns that equations of this kind give ill-conditioned systems. That is true of two
standard test problems @hansen1994: at $m = 100$ the condition number is #condition.at(1) for Phillips' and
#condition.at(2) for Fox and Goodwin's. For the dipoles it is only #condition.at(0), because their
kernel is a spike narrower than the spacing, and does little smoothing. That ends with the method's useful range:
at $m = 1000$ it is #condition.at(3).

= The repair <repair>

The method stalls for two reasons. One is the reduced kernel. The other is that evenly spaced sincs converge quickly
only on a function that is smooth and dies away at both ends, while the current has a logarithm at the feed and a
square root at the tip. The remedy in the sinc literature is a change of variable @stenger1993, and we take the
double-exponential form of Sugihara and Matsuo @sugihara2004:

$ z(u) = (ell slash 2) / (1 + e^(-2 sinh u)). $

We expand $I dif z slash dif u$, which does die away, in sincs on $m + 1$ evenly spaced nodes in $u$. The nodes stop at
$|2 sinh u| = q$, which is a fraction $e^(-q)$ of the arm short of the feed and of the tip. We call $q$ the _depth_, and take

$ q = 11 + min((m + 1) slash 10, 15). $

Beyond 26, rounding costs more than depth buys. When the gap is under $1 slash 400$ of the arm, our program also goes deeper at the
feed, by the logarithm of the shortfall. All else is as before: the delta gap, collocation at the nodes, and $C$ in the place of the
last coefficient. The kernel is the exact one, so the quadrature is graded towards its logarithm at each node.

== A few sincs do suffice

@gains sets the repaired method against the original on its three dipoles. With $m = 30$, its patterns are
#better("Pattern, largest error") times nearer to the converged ones than the original's are with $m = 100$. Its currents gain about as much along
most of the wire. Their rms error gains less, by #better("Current, rms error") times, because it includes the last radius or so at the feed and the tip,
where we report only the mean current. On the longest dipole our program warns that $m = 30$ may be wildly wrong. That answer is good, but the program
checks it with fewer nodes still, and those do fail.

A fixed number of nodes cannot follow a wire of any length (@few). Up to $2 lambda$, 31 sincs gain a factor of #least-gain or more on the pattern. Past about $4 lambda$ they
are no better than the original's 101, and soon they are wrong, with a warning. With 61, the admittance is within #cell(str(calc.round(1e5 * largest(sizes(repaired(5.5), "admittance, m = 60")))) + "e-5") up to $5.5 lambda$.

#figure(picture("repair_scan", width: 84%), placement: auto, caption: [
  The error of the pattern against length, for a very thin wire and a thick one. Nothing is drawn below $10^(-7)$.
]) <few>

#figure(written("repair_gains", header: ([$ell$], [Method], [Current, rms error], [Pattern, largest error], [Warns]), inset: (x: 6pt, y: 2.6pt)), placement: auto, caption: [
  The errors of the original's method and of the repaired one.
]) <gains>

== The admittance, and the rate

The current of a delta gap is infinite at the feed, but it still gives the admittance of a narrow gap of width $Delta$. Such a gap is a row of
delta gaps, and one at $s$ drives very nearly the current $I(z - s)$. The admittance is the mean of that over all
pairs of points $z$ and $s$ in the gap, which makes a triangular weight:

$ Y = 1 / Delta^2 integral.double I(z - s) dif z dif s = 2 / Delta integral_0^Delta I(t) (1 - t / Delta) dif t. $

This rule has an error of its own, which goes as $Delta^4$. It is negligible on the original's dipoles. On a half wave of radius
$0.02 lambda$ it is #weight(1) for a gap of $2a$, and #weight(2) for one twice as wide.

@buys changes one thing at a time. The exact kernel alone gives the equation a solution, but evenly spaced nodes
cannot follow the current inside the gap, and the error is still #percent(column("repair_errors", "exact kernel alone").last(), digits: 0) at $m = 320$. The map alone is worse than nothing, for it puts nodes far closer than a radius, where
the reduced kernel cannot tell them apart.

With both changes, the error on this dipole falls roughly as $m^(-5)$ from $m = 20$ to 100. We report nothing below $10^(-7)$, where rounding begins to show. That power is a fit and
not a theorem; over so short a range, an exponential in $sqrt(m)$ fits about as well. The rate is set by how near to the ends the nodes reach. At $m = 100$, a depth of 10 leaves an error of
#at-depth(10), one of 14 leaves #at-depth(14), and one of 18 leaves #at-depth(18).

#figure(picture("repair_errors", width: 60%), placement: auto, caption: [
  What each change buys. All four admittances are read with the triangular weight, and compared with the yardstick's for the same gap of $2a$.
  A power of $m$ is a straight line here, and the pale one is a fit. An error of 1 stands for no answer at all.
  The dips in the upper curves are where an error changes sign; they are not convergence.
]) <buys>

The repaired method shares its kernel with our yardstick, but not its basis, its testing or its source. So their agreement tests
both. At $m = 140$ they agree to seven digits (@agree). The method has one danger: with too few nodes for a long wire it is
wildly wrong. Our program therefore compares each answer with three coarser ones, and warns. We do not claim that the repair is new;
it is the standard sinc practice, applied to this equation.

#figure(written("repair_agreement", header: ([$ell$], [$m = 40$], [$m = 60$], [$m = 100$], [$m = 140$], [$Z$ (Ω)])), caption: [
  The relative distance of the repaired method's admittance from the yardstick's, and the impedance, for a gap of $2a$.
]) <agree>

= Is the yardstick right? <validation>

We check the converged solver against two codes by other authors. The first, momwire @momwire, has the
same kernel but cubic splines and a delta gap, so only conductances compare. On a finely graded mesh it
agrees with us to a few parts in a million (@momwire-table).

#figure(written("validation_momwire"), caption: [
  Conductance by our solver, with a gap of $a slash 100$, and by momwire. Both use $eta_0 = mu_0 c$ here,
  where $c$ is the speed of light.
]) <momwire-table>

The second is NEC-2 @nec2, which most antenna modellers use. Its source is one of its segments wide. Over
the lengths in @nec, its conductance is a median #nec.at(2).Median from ours, and at most #nec.at(2).Largest. Its impedance is up to
#nec.at(0).Largest from ours if our gap is one diameter, but at most #nec.at(1).Largest if our gap is 0.8 of
its segment. That factor is fitted to these data; the agreement of the conductance needs no fit. On the
original's three dipoles, NEC-2's peak gain is within
#fixed(largest(rows("validation_nec_fields").map(r => calc.abs(float(r.values().last().replace(" dB", ""))))), 3) dB of ours.

#figure(picture("validation_impedance", width: 52%), placement: auto, caption: [
  Input impedance against length, by our solver with two gaps and by NEC-2.
]) <nec>

== Against measurements

Agreement between programs says nothing of the model that they share. So we also solved seven published sets of measurements, and fitted nothing
(@measured). Four reach us at second hand; notebook 19 credits each, and lists what we assumed. Six Yagis' gains agree to 0.3 dB, and four thin dipoles' resonant
lengths to 1%. But a dipole with a reflector is 1.7 dB out, a radio telescope's dipole typically over 50%, and radials on grass give only the trend. Wherever an impedance was measured,
something unrecorded, such as the gap, the soil or a few millimetres of height, moves our answer by a good part of the miss. So these data cannot test our error bar,
and they do not show that we are nearer to reality than NEC-2 is.

#figure(picture("measured_summary", width: 70%), placement: auto, caption: [
  Our distance from each measurement, and how far our answer moves when one unrecorded quantity is changed. The set with radials above the soil has two rows.
]) <measured>

= Limits

- We have not seen the original's pictures, and its authors may have chosen otherwise than we did in @open.
- Our scans run from $0.3 lambda$ to $4 lambda$, with radii from $10^(-5) lambda$ to $0.003 lambda$; the repair's goes to $9.5 lambda$. On a wire thicker
  than $lambda slash 240$, no $m$ meets our advice.
- The yardstick is the converged answer to a model: an open tube with an ideal source. A real feed has its own capacitance.
- The error estimates of the yardstick and of the repair are tested on random dipoles, and not proved.
- We could not open @hallen1938, @king1956, @balanis1982, @stenger1993 or @sugihara2004, and credit them from others' accounts. Of @orfanidis we
  have seen only the programs; the ripple's law and the effective current reach us through abstracts and later papers.

= Conclusion

The original's method can be rebuilt from its text, and on its own dipoles its patterns are right. But its sincs bring no advantage over
triangles or cosines. Use it to learn collocation, or for a pattern, a conductance or a current to a few per cent; take the even basis, $m >= 30$, and nodes
from $2a$ to $lambda slash 120$ apart. Do not refine it further, and do not quote its impedance, which belongs to a gap and a length that the grid has chosen.

For an impedance, name the gap and use the exact kernel. On one centre-fed wire, the original's own idea then serves:
sinc collocation with the map of @repair takes a few dozen lines, and gives about five digits from 61 unknowns, up to $5.5 lambda$. For loads, bends,
several wires or real ground, use Galerkin's method on graded panels. Our package has all three.

= The code, and how to reproduce this

#let repository = sys.inputs.at("repository", default: "")
The code, the notebooks and the source of this article are the project `hallen`#if repository == "" [, in which this article is the file `article/hallen.pdf`] else [, at #link(repository)].
The project needs only Python and make. Each of these commands installs what it needs, at pinned versions.

```
make figures   # run the notebooks, which write every figure and its numbers
make peers     # run NEC-2 and momwire again, for their stored results
make paper     # build this article from those files
make test      # test the solvers, and check that this article is current
make lab       # open the notebooks in JupyterLab
```

Notebooks 1 to 4 derive the method and draw Figures 1 to 10. Notebook 5 tries it on equations with known
solutions, notebook 6 reaches the verdict, notebook 7 checks the yardstick, notebook 13 makes the repair, notebook 17 compares the bases, and notebook 19 the measurements. Notebook 18 builds the converged solver from the usual homework. Each takes parameters, so
other dipoles are one command away. The computed numbers in this text are read from the files that the
notebooks write. The notebooks do not run NEC-2 or momwire: they read those programs' results from files in the project, which `make peers` renews.

#set text(size: 9pt)
#set par(spacing: 0.7em)
#bibliography("references.bib", title: "References", style: "ieee")
