namespace Stressloop.Config.Tests;

/// <summary>A small file format with one key of every shape.</summary>
internal sealed record Oven(string Name, double HeatC, int Shelves, IReadOnlyList<double> Gains, IReadOnlyList<double> StepsS)
{
    public const string Valid = """
        name = "Prüfofen"   # 1100 °C
        [oven]
        heat_c = 1100.5
        shelves = 3
        gains = [0.5, 0.25]
        [[steps]]
        kind = "wait"
        for_s = 2
        [[steps]]
        kind = "open"
        """;

    private static readonly Key<string> NameKey = Key.Required("name", Config.Shape.Text, "");
    private static readonly Key<double> Heat = Key.Required("heat_c", Config.Shape.Above(0, 2000), "", "900");
    private static readonly Key<int> ShelvesKey = Key.WithDefault("shelves", Config.Shape.Whole(1, 9), 1, "");
    private static readonly Key<IReadOnlyList<double>> GainsKey = Key.Required("gains", Config.Shape.List(Config.Shape.Number(0, 1), 2, 2), "");
    private static readonly Key<double> For = Key.Required("for_s", Config.Shape.Above(0, 60), "");

    private static readonly Key<Oven> Body = Key.Required(
        "oven", Config.Shape.Table([Heat, ShelvesKey, GainsKey], t => new Oven("", t.Get(Heat), t.Get(ShelvesKey), t.Get(GainsKey), []), HotOvensAreSmall), "");

    private static readonly Key<IReadOnlyList<double>> Steps = Key.WithDefault(
        "steps",
        Config.Shape.List(
            Config.Shape.Variants("kind", ("wait", Config.Shape.Table([For], t => t.Get(For))), ("open", Config.Shape.Table([], _ => 0.0))), 0, 5),
        [],
        "");

    public static TableShape<Oven> Shape { get; } =
        Config.Shape.Table([NameKey, Body, Steps], t => t.Get(Body) with { Name = t.Get(NameKey), StepsS = t.Get(Steps) });

    public static Oven Parse(string text) => ConfigFile.Parse(text, "oven.toml", Shape);

    public static IReadOnlyList<Problem> ProblemsOf(string text) => Assert.Throws<InputException>(() => Parse(text)).Problems;

    private static void HotOvensAreSmall(Table t)
    {
        if (t.Get(Heat) > 1500 && t.Get(ShelvesKey) > 1)
            t.Refuse(ShelvesKey, "is too many for this heat; write 1");
    }
}
