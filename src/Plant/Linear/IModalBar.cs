using Stressloop.Hal;

namespace Stressloop.Plant.Linear;

/// <summary>A random specimen with its rams, frame and load cells, expanded in orthonormal modes. It holds deviations from the target.</summary>
internal interface IModalBar
{
    WaveGrid Grid { get; }

    /// <summary>Turns a vector over the modes of the chaos basis into one over the modes in which this bar is held.</summary>
    double[] FromChaos(double[] coefficients);

    /// <summary>One mode of the two stress waves in a cell.</summary>
    (double RightGoing, double LeftGoing) Waves(int mode, int cell);

    /// <summary>One mode of the load cells' readings.</summary>
    Ends Reading(int mode);

    /// <summary>One mode of the position sensors' readings, on a rig with a drive.</summary>
    Ends Travel(int mode);

    /// <summary>Advances one period, with each mode's command held.</summary>
    void Advance(ReadOnlySpan<Ends> commandsMmS);

    /// <summary>Adds a uniform stress to every specimen, and to the frame that holds it.</summary>
    void AddStress(double stressMpa);
}
