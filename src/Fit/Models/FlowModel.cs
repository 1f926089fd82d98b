using Stressloop.Config;
using Stressloop.Plant.Materials;

namespace Stressloop.Fit.Models;

public enum ModelKind
{
    Bergstrom,
    Drx,
    Table,
}

/// <summary>A material at every temperature of its data.</summary>
public abstract record FlowModel(ModelKind Kind)
{
    public abstract IFlowLaw At(double temperatureC);
}

public sealed record BergstromModel(BergstromParameters Parameters, FlowRange Range)
    : FlowModel(Parameters.Recrystallisation is null ? ModelKind.Bergstrom : ModelKind.Drx)
{
    public override IFlowLaw At(double temperatureC) => new BergstromLaw(Parameters, temperatureC, Range);
}

public sealed record TableModel(FlowTable Table) : FlowModel(ModelKind.Table)
{
    private const int Strains = 31;

    /// <summary>The mean of each condition's repeats, at strains that are closer together where the curves bend.</summary>
    public static TableModel Of(IReadOnlyList<Condition> conditions)
    {
        double last = conditions.SelectMany(condition => condition.Curves).Min(curve => curve.Flow!.MaxStrain);
        double[] strains = [.. Enumerable.Range(0, Strains).Select(at => Rounding.ToDigits(last * Math.Pow(at / (Strains - 1.0), 2), 3))];
        double Mean(Condition condition, double strain) => Rounding.ToDigits(
            condition.Curves.Sum(curve => curve.Weight * curve.Flow!.Around(strain, strain / 50)) / condition.Curves.Sum(curve => curve.Weight), 5);
        TableCurve CurveOf(Condition each) => new(each.TemperatureC, each.RatePerS, [.. strains.Select(at => Mean(each, at))]);
        return new TableModel(new FlowTable(strains, [.. conditions.Select(CurveOf)]));
    }

    public override IFlowLaw At(double temperatureC) => Table.At(temperatureC);
}
