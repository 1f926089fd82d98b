using Stressloop.Config;
using Stressloop.Controller.Plans;

namespace Stressloop.Setup.Tables.Steps;

/// <summary><c>do = "repeat"</c>. It is written out when the file is read, so that the design and the cycle only know steps in a row.</summary>
internal sealed record Repeat(int FromStep, int Times) : StepEntry
{
    private const int MostSteps = 1000;

    private static readonly Key<int> From = Key.Required("from_step", Shape.Whole(1, 100), "The first step to repeat, counting from 1.", "2");
    private static readonly Key<int> Passes = Key.Required("times", Shape.Whole(1, MostSteps), "How often the steps from there to here run in all.", "3");

    public static Key[] Keys => [From, Passes];

    public static Repeat Read(Table t) => new(t.Get(From), t.Get(Passes));

    /// <summary>The steps as they run, each with its number in the file. A repeat that cannot be carried out is refused in the recipe.</summary>
    public static List<StepSettings> WriteOut(IReadOnlyList<StepEntry> entries, Table recipe)
    {
        var (steps, begins) = (new List<StepSettings>(), new List<int>());
        foreach (var entry in entries)
        {
            begins.Add(steps.Count);
            if (entry is StepSettings step)
                steps.Add(step with { Number = begins.Count });
            else if (entry is Repeat repeat && repeat.TryAppend(steps, begins, entries) is var (key, problem))
                recipe.Refuse(FormattableString.Invariant($"steps[{begins.Count}].{key.Name}"), problem);
        }

        return steps;
    }

    private (Key, string)? TryAppend(List<StepSettings> steps, List<int> begins, IReadOnlyList<StepEntry> entries)
    {
        if (FromStep >= begins.Count || entries[FromStep - 1] is Repeat)
            return (From, "names no step before this one; write the number of the first step to repeat, counting from 1");
        var body = steps[begins[FromStep - 1]..];
        if (steps.Count + (body.Count * (Times - 1)) > MostSteps)
            return (Passes, $"makes more than {MostSteps} steps; write a smaller number, or use `do = \"cycles\"`");
        if (Times > 1 && body.Find(step => step.UntilStrain is not null && !HasAnotherEnd(step)) is { } once)
            return (From, $"repeats step {once.Number}, whose `until_strain` counts from the first contact and is reached only once; write `by_strain` there");
        for (int pass = 1; pass < Times; pass++)
            steps.AddRange(body);
        return null;
    }

    private static bool HasAnotherEnd(StepSettings step) =>
        !step.Kind.Traits().NeedsAnEnd
        || (step.UntilTimeS ?? step.UntilStressMpa ?? step.ByStrain ?? step.ByMm) is not null;
}
