using Stressloop.Controller.Plans;

namespace Stressloop.Design.Forming;

/// <summary>A step that was to end at one strain, and the strain at which the specimen came to rest after it.</summary>
public readonly record struct MissedEnd(int Step, double WantedStrain, double Strain)
{
    public double By() => Math.Abs(Strain - WantedStrain);
}

/// <summary>Follows a simulated stroke, and finds the step that misses its strain by most. One that hands over to more forming is not judged.</summary>
internal sealed class StepEnds(RecipePlan recipe)
{
    private int index;
    private double startStrain;
    private MissedEnd? open;

    public MissedEnd Worst { get; private set; }

    public void Observe(int stepIndex, double strain)
    {
        if (stepIndex == index)
            return;
        bool worksOn = recipe.Steps[stepIndex] is var next && (next.Forms() || (next.Kind.Traits().FollowsAPath && !next.IsClear));
        if (worksOn)
            Close(strain);
        else
            Open();
        (index, startStrain) = (stepIndex, strain);
    }

    /// <summary>Call it when the rams have come to rest after the last step.</summary>
    public void Finish(double strain)
    {
        Open();
        Close(strain);
    }

    private void Open()
    {
        if (recipe.Steps[index].Until.StrainFrom(startStrain, recipe.Specimen) is { } wanted && wanted > startStrain)
            open = new MissedEnd(index, wanted, wanted);
    }

    private void Close(double strain)
    {
        if (open is not { } end)
            return;
        end = end with { Strain = recipe.Steps[end.Step].Until.HasOtherEnd() ? Math.Max(strain, end.WantedStrain) : strain };
        (Worst, open) = (end.By() > Worst.By() ? end : Worst, null);
    }
}
