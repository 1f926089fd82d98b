namespace Stressloop.Plant.Materials;

/// <summary>
/// Measured flow stresses at one temperature. ln σ is linear between strains, and between the logarithms of rates. Beyond the rates the
/// nearest power law goes on; beyond the strains the stress stays.
/// </summary>
internal sealed class TableLaw(double[] strains, double[] logRates, double[,] logStress, FlowRange range) : IFlowLaw
{
    public FlowRange Range => range;

    public double FlowStress(double strain, double ratePerS)
    {
        double logRate = LogRate.Of(ratePerS);
        var piece = PieceAt(strain, logRate);
        return Math.Exp(piece.LogStress + (piece.Sensitivity * (logRate - piece.LogRate)));
    }

    public double RateSensitivity(double strain, double ratePerS) => PieceAt(strain, LogRate.Of(ratePerS)).Sensitivity;

    public double StrainRate(double strain, double stressMpa)
    {
        if (stressMpa <= 0)
            return 0;
        double wanted = Math.Log(stressMpa);
        var place = Locate(strain);
        int rate = 0;
        while (rate < logRates.Length - 2 && LogStress(place, rate + 1) <= wanted)
            rate++;
        var piece = Piece(place, rate);
        return LogRate.ToRate(piece.LogRate + ((wanted - piece.LogStress) / piece.Sensitivity));
    }

    /// <summary>The index of the interval of <paramref name="knots"/> that holds the value, or of the nearest one.</summary>
    internal static int Interval(double[] knots, double value)
    {
        int found = knots.AsSpan().BinarySearch(value);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, knots.Length - 2);
    }

    private PowerLaw PieceAt(double strain, double logRate) => Piece(Locate(strain), Interval(logRates, logRate));

    private PowerLaw Piece(Place place, int rate)
    {
        double slower = LogStress(place, rate);
        return new PowerLaw(logRates[rate], slower, (LogStress(place, rate + 1) - slower) / (logRates[rate + 1] - logRates[rate]));
    }

    private Place Locate(double strain)
    {
        int at = Interval(strains, strain);
        return new Place(at, Math.Clamp((strain - strains[at]) / (strains[at + 1] - strains[at]), 0, 1));
    }

    private double LogStress(Place place, int rate) =>
        double.Lerp(logStress[place.Index, rate], logStress[place.Index + 1, rate], place.Share);

    private readonly record struct Place(int Index, double Share);

    private readonly record struct PowerLaw(double LogRate, double LogStress, double Sensitivity);
}
