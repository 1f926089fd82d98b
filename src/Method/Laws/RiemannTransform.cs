namespace Stressloop.Method;

/// <summary>The law at one place and for one set of germs, in Riemann variables R = T⁻¹Δy: ∂ₜR + diag(λ⁺, λ⁻) ∂ₓR = −C R.</summary>
internal readonly record struct RiemannLaw(double Plus, double Minus, Matrix2 Source, Matrix2 Transform, Matrix2 TransformSlope = default);

/// <summary>Diagonalises an arc's advection, A = T Λ T⁻¹, and forms the source C = T⁻¹ S T + Λ T⁻¹ ∂ₓT.</summary>
internal sealed class RiemannTransform
{
    /// <summary>Half the width of the difference that gives ∂ₓT, as a share of the length.</summary>
    public const double Nudge = 1e-5;

    private readonly Arc arc;
    private readonly int number;
    private readonly Scaling scaling;
    private readonly int couplingSign;

    public RiemannTransform(Arc arc, int index)
    {
        (this.arc, number, Advection) = (arc, index + 1, Dependence.Of(arc.Advection));
        Matrix2[] nominal = [.. Enumerable.Range(0, 33).Select(i => Evaluate(arc.Advection, arc.Length * i / 32)(Advection.Pad([])))];
        scaling = nominal.All(a => a is { A: > 0, D: < 0 }) ? Scaling.FirstRunsRight
            : nominal.All(a => a is { A: < 0, D: > 0 }) ? Scaling.FirstRunsLeft
            : Scaling.AsTheBar;
        couplingSign = nominal[0].B > 0 ? 1 : -1;
    }

    // Eigenvectors have a free length. It must be chosen by one rule along the whole arc, or ∂ₓT would see a jump.
    private enum Scaling
    {
        /// <summary>T's first row is (−1, 1), which gives the paper's R± = (Δσ/Z ∓ Δv)/2.</summary>
        AsTheBar,

        /// <summary>T has ones on its diagonal, so a law that is already diagonal keeps its variables.</summary>
        FirstRunsRight,

        /// <summary>The same with the two variables swapped.</summary>
        FirstRunsLeft,
    }

    public Dependence Advection { get; }

    /// <summary>T at x, as a function of the germs.</summary>
    public Func<double[], Matrix2> TransformAt(double x)
    {
        var advection = Evaluate(arc.Advection, x);
        return germs => Decompose(advection(germs), x, germs).Transform;
    }

    /// <summary>The whole law at x, as a function of the germs.</summary>
    public Func<double[], RiemannLaw> LawAt(double x)
    {
        var (advection, source, slope) = (Evaluate(arc.Advection, x), Evaluate(arc.Source, x), SlopeAt(x));
        return germs =>
        {
            var law = Decompose(advection(germs), x, germs);
            var (inverse, rise) = (law.Transform.Inverse(), slope(germs));
            var total = (inverse * source(germs) * law.Transform) + (new Matrix2(law.Plus, 0, 0, law.Minus) * inverse * rise);
            return total.IsFinite
                ? law with { Source = total, TransformSlope = rise }
                : throw Refusal(x, germs, "the source is not finite");
        };
    }

    private static Func<double[], Matrix2> Evaluate(Coefficient[] entries, double x)
    {
        var at = Array.ConvertAll(entries, entry => entry.At(x));
        return germs => new Matrix2(at[0](germs), at[1](germs), at[2](germs), at[3](germs));
    }

    private Func<double[], Matrix2> SlopeAt(double x)
    {
        if (!Advection.Varies)
            return _ => default;
        double from = Math.Max(0, x - (Nudge * arc.Length)), to = Math.Min(arc.Length, x + (Nudge * arc.Length));
        var (before, after) = (TransformAt(from), TransformAt(to));
        return germs => 1 / (to - from) * (after(germs) - before(germs));
    }

    private RiemannLaw Decompose(Matrix2 a, double x, double[] germs)
    {
        double half = (a.A - a.D) / 2, spread = Math.Sqrt((half * half) + (a.B * a.C));
        if (!(spread > 0 && a.IsFinite))
            throw Refusal(x, germs, "the advection matrix has no two distinct real speeds, so the law is not hyperbolic");
        var transform = scaling switch
        {
            Scaling.FirstRunsRight when spread + half > 0 => new Matrix2(1, -a.B / (spread + half), a.C / (spread + half), 1),
            Scaling.FirstRunsLeft when spread - half > 0 => new Matrix2(a.B / (spread - half), 1, 1, -a.C / (spread - half)),
            Scaling.AsTheBar when a.B * couplingSign > 0 => new Matrix2(-1, 1, (half - spread) / a.B, -(half + spread) / a.B),
            _ => throw Refusal(x, germs, "the two waves do not keep their directions, one to the right and one to the left"),
        };
        return new RiemannLaw(((a.A + a.D) / 2) + spread, ((a.A + a.D) / 2) - spread, default, transform);
    }

    private MethodException Refusal(double x, double[] germs, string cause)
    {
        double farthest = germs.DefaultIfEmpty().Max(Math.Abs);
        return farthest < 0.5
            ? new($"On arc {number} at x = {x:G6}, {cause}. Check the signs and sizes of its coefficients.")
            : new($"On arc {number} at x = {x:G6}, with a germ {farthest:0.0#} standard deviations out, {cause}. {Hyperbolicity.Advice}");
    }
}
