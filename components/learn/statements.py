"""The paper's definitions and results, in full and in our own words. Slides fold them away."""

from typing import NamedTuple


class Statement(NamedTuple):
    """``name`` labels the fold, and ``text`` is Markdown with TeX between dollar signs."""

    name: str
    title: str
    text: str


_SETTING = "Let the data follow model (1), with noise that meets condition (A)."

MODEL = Statement(
    "Assumptions",
    "Model (1) and (2)",
    r"""
The signal $f$ is any square-integrable function on $[0, 1)$. Cut that into $n$ equal intervals.
Point $i$ is the mean of $f$ over interval $i$, plus noise:

$$
Y_{i,n} = \bar f_{i,n} + \xi_{i,n}, \qquad \bar f_{i,n} = n \int_{(i-1)/n}^{i/n} f(u) \, du.
$$

For each $n$ the errors $\xi_{1,n}, \dots, \xi_{n,n}$ are independent and have mean zero. They need
not be Gaussian, nor alike.

A fit has $n$ values. To compare it with $f$, hold value $i$ throughout interval $i$. That makes it
a step function on $[0, 1)$, which is written $\hat f_n$.
""",
)

ESTIMATOR = Statement(
    "The estimator",
    "Formula (3): jump-penalised least squares",
    r"""
A vector $u$ of $n$ values has a jump at each $i$ with $u_i \ne u_{i+1}$. Call the set of those
$J(u)$. For a price $\gamma > 0$, the cost of $u$ as a fit of the data $Y$ is

$$
H_\gamma(u, Y) = \gamma \cdot \#J(u) + \frac1n \sum_{i=1}^n (u_i - Y_i)^2.
$$

The estimator $T_\gamma(Y)$ is any $u$ of least cost. Its levels are the means of its segments, and
$n$ points can be cut in only finitely many ways. So as $\gamma$ varies, **data** have finitely many
fits. A **signal** can have infinitely many, as Lemma 4 allows.
""",
)

LEMMA_3 = Statement(
    "Lemma 3",
    "The cost for a signal, and Lemma 3",
    r"""
The same trade-off can be asked of the signal itself, with no grid and no noise. For $\gamma > 0$
and a step function $g$ with the finite set of jumps $\mathcal J(g)$, let

$$
H^\infty_\gamma(g, f) = \gamma \cdot \#\mathcal J(g) + \|f - g\|^2,
$$

with the norm of $L^2$. Any other $g$ costs $\infty$. At $\gamma = 0$ every $g$ in $L^2$ is allowed,
and costs $\|f - g\|^2$.

**Lemma 3.** For every $f$ in $L^2$ and every $\gamma \ge 0$, some $g$ attains the least cost.

There may be more than one. Where there is just one, it is written $f_\gamma$: the **deterministic
fit**. Figure 2 and Table 1 put the fit of the $n$ noiseless points in its place.
""",
)

LEMMA_4 = Statement(
    "Lemma 4",
    "Lemma 4: the fit changes only at critical values",
    r"""
Every $f$ in $L^2$ has a falling sequence $\infty = \gamma_0 > \gamma_1 > \gamma_2 > \dots$ that
goes down to $0$, in **finitely or infinitely many** terms, such that:

1. All $\gamma$ strictly between two neighbouring terms have the same minimisers of
   $H^\infty_\gamma(\cdot, f)$.
2. At a positive, finite term $\gamma_i$, the minimisers from just above and just below it are
   minimisers too.
3. Above $\gamma_1$ the only minimiser is the constant function at the mean of $f$.

A step function has finitely many critical values. A ramp has infinitely many, since a lower price
always buys one more stair.
""",
)

COST = Statement(
    "What it costs",
    "The cost of computing",
    r"""
Since the fits are not nested, a coarse fit cannot simply be refined into the next one.

The paper quotes $O(n^2)$ steps for the exact fit at **one** $\gamma$, and $O(n^3)$ for the fits at
**all** $\gamma$. A penalty on total variation, which is convex, needs only $O(n \log n)$ for one
fit.

The exact fit comes from dynamic programming: the best fit of the first $j$ points is the best fit
of some shorter stretch, and one more segment. That makes about $n^2/2$ candidates. jplse rules most
of them out unseen, which changes the time and never the result.
""",
)

THEOREM_1 = Statement(
    "Theorem 1",
    "Theorem 1: a price that stays positive",
    _SETTING
    + r""" Let $f$ be in $L^2$, and let $\gamma > 0$ be a price at which
$H^\infty_\gamma(\cdot, f)$ has **exactly one** minimiser, $f_\gamma$.

Fit $n$ points at the price $\gamma_n > 0$, which may be random. If $\gamma_n \to \gamma$ almost
surely, then

$$
\|\hat f_n - f_\gamma\|_{L^2} \to 0 \quad \text{almost surely.}
$$

The limit is the signal as seen at the scale $\gamma$. That is $f$ itself only if $f$ is a step
function and $\gamma$ lies below its smallest positive critical value.
""",
)

THEOREM_2 = Statement(
    "Theorem 2",
    "Theorem 2: a price that falls to zero",
    _SETTING
    + r""" Let $\beta_n$ be the bound of that condition, and let $f$ be any function in $L^2$.

Suppose that the prices $\gamma_n$, which may be random, meet **condition (H)**: almost surely
$\gamma_n \to 0$ and $n \gamma_n / \beta_n \to \infty$. Then

$$
\|\hat f_n - f\|_{L^2} \to 0 \quad \text{almost surely.}
$$

(H) is **sufficient, not necessary**. Where it fails, the theorem says nothing, and the fit may or
may not converge.
""",
)

THEOREM_3 = Statement(
    "Theorem 3",
    "Theorem 3: the whole graph converges",
    _SETTING
    + r""" A function is *càdlàg* if it is continuous from the right and has limits from the left.
At $1$ it must be continuous. Between such functions, Skorokhod’s distance gives the $J_1$ topology:

$$
\rho(f, g) = \inf_\lambda \max\{L(\lambda), \|f \circ \lambda - g\|_\infty\}.
$$

Here $\lambda$ maps $[0, 1]$ onto itself, continuous and strictly rising, and $L(\lambda)$ is the
largest absolute log slope of its chords.

**(i)** Under the hypotheses of Theorem 1, $\rho(\hat f_n, f_\gamma) \to 0$ almost surely.

**(ii)** If $f$ is càdlàg and (H) holds, then $\rho(\hat f_n, f) \to 0$ almost surely. If $f$ is
continuous on $[0, 1]$, then also $\|\hat f_n - f\|_\infty \to 0$ almost surely.
""",
)

THEOREM_4 = Statement(
    "Theorem 4",
    "Theorem 4: the scale space converges",
    _SETTING
    + r""" Let $f$ be in $L^2$. Suppose that $H^\infty_\gamma(\cdot, f)$ has **exactly one**
minimiser for all but countably many $\gamma > 0$, and **at most two** for every $\gamma \ge 0$.

Write $\zeta = 1/\gamma$. Let $\tau(\zeta)$ be a minimiser for $f$ and $\hat\tau_n(\zeta)$ one for
the data, both chosen càdlàg in $\zeta \ge 0$. Then $\tau$ is unique, and

$$
\hat\tau_n \to \tau \quad \text{almost surely}
$$

in Skorokhod’s $J_1$ topology over $\zeta$, which may warp $\zeta$ a little to line the critical
values up. This holds whether two fits are compared in $L^2$ or by their own Skorokhod distance.

It follows that this slide’s $D$ tends to $0$. The converse is false: $D$ is weaker.
""",
)

CONDITION_A = Statement(
    "Condition (A)",
    "Condition (A), which all four theorems assume",
    r"""
For each $n$, the errors $\xi_{1,n}, \dots, \xi_{n,n}$ are independent. And there are numbers
$\beta_n$ with $\beta_n / n \to 0$ such that, almost surely, for all but finitely many $n$,

$$
\max_{1 \le i \le j \le n} \frac{(\xi_{i,n} + \dots + \xi_{j,n})^2}{j - i + 1} \le \beta_n.
$$

The left side is the paper’s maximum (4). For Gaussian noise of variance $\sigma^2$ the paper takes
$\beta_n = 2\sigma^2 \log n$. That is the rate at which the maximum grows. At the larger sizes
here its median lies a little above it, which is why these slides fit with
$n\gamma = 2.5 \, \sigma^2 \log n$.
""",
)

LEMMAS_1_AND_2 = Statement(
    "Lemmas 1, 2",
    "Lemmas 1 and 2: noise that meets (A)",
    r"""
**Lemma 1: light tails.** Let the errors be independent. Suppose that for some $\alpha > 0$ and
$0 \le \zeta < 1$, and for all real $\nu$ and all $i$ and $n$,

$$
\mathbb E \, e^{\nu \xi_{i,n}} \le e^{\alpha n^\zeta \nu^2}.
$$

Then there is a $C > 0$ for which (A) holds with $\beta_n = C n^\zeta \log n$. Gaussian noise has
$\zeta = 0$.

**Lemma 2: enough moments.** Let the errors be independent with mean zero. Suppose that for some
$m > 2$ the moments $\mathbb E \, |\xi_{i,n}|^{2m}$ have one bound for all $i$ and $n$. Then (A)
holds with $\beta_n = C (n \log n)^{2/m}$, for every $C > 0$.
""",
)
