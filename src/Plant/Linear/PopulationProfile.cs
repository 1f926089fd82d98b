namespace Stressloop.Plant.Linear;

/// <summary>The population's stress deviation along the bar, at the centres of the press's cells.</summary>
/// <param name="PlacesMm">The centres.</param>
/// <param name="WidthsMm">The length that each stands for.</param>
/// <param name="MeanMpa">The mean of Δσ.</param>
/// <param name="VarianceMpa2">The variance of Δσ.</param>
/// <param name="SquaredAmplitude">The mean of ∫ (R⁺² + R⁻²) dx, in mm³/s².</param>
public sealed record PopulationProfile(double[] PlacesMm, double[] WidthsMm, double[] MeanMpa, double[] VarianceMpa2, double SquaredAmplitude)
{
    internal static PopulationProfile Of(IReadOnlyList<Twin> twins)
    {
        var cells = twins[0].Bar.Grid.Segments.SelectMany(segment => Enumerable.Range(0, segment.Cells).Select(cell => (
            Place: segment.PlaceMm(cell + 0.5), Width: segment.CellMm * (cell == segment.Cells - 1 ? 1 + segment.StubSteps : 1)))).ToArray();
        double[] mean = new double[cells.Length], variance = new double[cells.Length];
        double amplitude = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            double meanSquare = 0;
            foreach (var twin in twins)
            {
                var (cell, impedance) = twin.Bar.Grid.CellAt(cells[i].Place);
                for (int mode = 0; mode < twin.Constant.Length; mode++)
                {
                    var (right, left) = twin.Bar.Waves(mode, cell);
                    mean[i] += twin.Weight * twin.Constant[mode] * (right + left);
                    meanSquare += twin.Weight * (right + left) * (right + left);
                    amplitude += twin.Weight * cells[i].Width * ((right * right) + (left * left)) / (impedance * impedance);
                }
            }

            variance[i] = Math.Max(0, meanSquare - (mean[i] * mean[i]));
        }

        return new PopulationProfile([.. cells.Select(cell => cell.Place)], [.. cells.Select(cell => cell.Width)], mean, variance, amplitude);
    }
}
