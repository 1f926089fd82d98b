using Stressloop.Config;

namespace Stressloop.Plant.Linear;

/// <summary>Chooses the grid for a bar, and whether to step it or to propagate it.</summary>
internal static class GridChoice
{
    private const double MostCellsOfAllModes = 2e7;
    private const double MostCellStepsInACycle = 1e9;
    private const int MostPropagatedCells = 400;
    private const int MostPropagatedModes = 1000;
    private const double MostCouplingLeftOut = 0.005;

    /// <exception cref="InputException">The press would not fit in memory, or one cycle would take seconds.</exception>
    public static (IModalBar Bar, PressSize Size) Build(LinearPressModel model, Bar bar)
    {
        var slope = model.Slope;
        double steepest = Enumerable.Range(0, 33).Max(i => Math.Abs(slope.Mean(bar.LengthMm * i / 32)));
        var grid = new WaveGrid(bar, model.Rig, model.PeriodS, steepest, model.Refinement);
        var size = new PressSize(slope.Modes, grid.Cells, grid.StepsPerCycle, ShouldPropagate(grid, slope));
        double cells = (double)size.Modes * size.Cells;
        if (cells > MostCellsOfAllModes || (!size.Propagated && cells * size.StepsPerCycle > MostCellStepsInACycle))
        {
            throw new InputException(
                $"The simulated press would need {size}. It takes at most {MostCellsOfAllModes:0e0} cells over all modes and "
                + $"{MostCellStepsInACycle:0e0} cell steps a cycle. Lower `uncertainty.terms` or `uncertainty.degree`, "
                + "or merge the specimen's shortest segment into its neighbour.");
        }

        return (size.Propagated ? new PropagatedBar(grid, model.Rig, slope, model.Start) : new WaveBar(grid, model.Rig, slope, model.Start), size);
    }

    /// <summary>A propagator costs the square of the cells, and stepping the cells times the steps.</summary>
    private static bool ShouldPropagate(WaveGrid grid, SlopeExpansion slope) =>
        grid.StepsPerCycle > grid.Cells
        && grid.Cells <= MostPropagatedCells
        && slope.Modes <= MostPropagatedModes
        && PropagatedBar.CouplingLeftOut(grid, slope) <= MostCouplingLeftOut;
}
