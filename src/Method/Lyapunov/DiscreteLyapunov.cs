using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>
/// The paper's discrete Lyapunov function of a simulation, ℒ = Δx Σ ζᵀ W ζ. A wave's weight is h/|D̂| times the product of
/// 1 − Δx μ̂/|D̂| over the cells that it has passed, which is what makes the decay carry over to the upwind scheme.
/// </summary>
public sealed class DiscreteLyapunov
{
    private readonly Simulation simulation;

    // By arc, family and cell.
    private readonly CellWeights[][][] weights;

    /// <summary>Forms the weights of a guarantee on a simulation's grid.</summary>
    /// <exception cref="MethodException">The grid is so coarse that a weight would not be positive.</exception>
    public DiscreteLyapunov(Simulation simulation, Guarantee guarantee)
    {
        int arcs = simulation.Grids.Length;
        Require.That(guarantee.H.Count == 2 * arcs, "It belongs to a system with another number of arcs.", nameof(guarantee));
        this.simulation = simulation;
        weights =
            [.. simulation.Grids.Select((grid, arc) => new[] { Along(grid, 0, guarantee, arc), Along(grid, 1, guarantee, arcs + arc) })];
    }

    /// <summary>ln ℒ now, which stays finite long after ℒ itself would underflow. The observed rate is its fall over time.</summary>
    public double Log()
    {
        int modes = simulation.System.Basis.Modes;
        double[][] waves = [new double[modes], new double[modes]];
        double total = 0;
        foreach (var (arc, grid) in simulation.Grids.Index())
        {
            for (int cell = 0; cell < grid.Laws.Length; cell++)
            {
                grid.Read(cell, waves);
                total += grid.CellWidth * (weights[arc][0][cell].Of(waves[0]) + weights[arc][1][cell].Of(waves[1]));
            }
        }

        return Math.Log(total) + (2 * Math.Log(2) * simulation.Exponent);
    }

    private static CellWeights[] Along(ArcGrid grid, int family, Guarantee guarantee, int index)
    {
        int cells = grid.Laws.Length;
        var frames = grid.Arc.HasRandomSpeeds ? WaveFrames.Along(grid.Arc, grid.Laws, family) : null;
        double[] fading = [.. Enumerable.Repeat(guarantee.H[index], frames?[0].Speeds.Length ?? 1)];
        var weights = new CellWeights[cells];
        for (int passed = 0; passed < cells; passed++)
        {
            int cell = family == 0 ? passed : cells - 1 - passed;
            double[] speeds = frames?[cell].Speeds ?? [grid.Laws[cell].Speed(family)[0]];
            double slowest = speeds.Min(), loss = grid.CellWidth * guarantee.MuHat;
            if (loss >= slowest)
                throw new MethodException($"This grid allows a μ̂ below {slowest / grid.CellWidth:G4}. Use more cells or a lower μ̂.");
            weights[cell] = new CellWeights([.. fading.Zip(speeds, (h, speed) => h / speed)], frames?[cell].Vectors);
            for (int wave = 0; wave < fading.Length; wave++)
                fading[wave] *= 1 - (loss / (guarantee.SharedWeights ? slowest : speeds[wave]));
        }

        return weights;
    }

    /// <summary>Without eigenvectors the speeds are known, and one weight serves all modes.</summary>
    private readonly record struct CellWeights(double[] Weights, Matrix<double>? Vectors)
    {
        public double Of(double[] modes)
        {
            if (Vectors is null)
                return Weights[0] * Numerics.Dot(modes, modes);
            double total = 0;
            for (int wave = 0; wave < modes.Length; wave++)
            {
                double zeta = Numerics.Dot(modes, Vectors.AsColumnMajorArray().AsSpan(wave * modes.Length));
                total += Weights[wave] * zeta * zeta;
            }

            return total;
        }
    }
}
