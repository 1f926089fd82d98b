using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>A first-order lag over one time step, solved exactly. A time constant of zero passes the input through.</summary>
public readonly struct Lag
{
    // Below this a lag has arrived. Decaying further would end in denormal numbers, which are slow.
    private const double Arrived = 1e-200;

    private readonly double keep;
    private readonly double meanKeep;

    public Lag(double lagMs, double stepS)
    {
        double steps = stepS / (lagMs * 1e-3);
        keep = Math.Exp(-steps);
        meanKeep = steps < 1e-5 ? 1 - (steps / 2) : (1 - keep) / steps;
    }

    /// <summary>The output at the end of a step during which the input is held.</summary>
    public double Next(double output, double input) => Math.Abs(output - input) < Arrived ? input : input + ((output - input) * keep);

    /// <summary>The output at the end of a step during which the input has this mean and rises evenly by <paramref name="rise"/>.</summary>
    public double Next(double output, double meanInput, double rise) => Next(output, meanInput) + (rise * (((1 + keep) / 2) - meanKeep));

    /// <summary>The mean of the output over a step during which the input is held.</summary>
    public double Mean(double output, double input) => input + ((output - input) * meanKeep);

    public Ends Next(Ends output, Ends input) => new(Next(output.Left, input.Left), Next(output.Right, input.Right));

    public Ends Mean(Ends output, Ends input) => new(Mean(output.Left, input.Left), Mean(output.Right, input.Right));
}
