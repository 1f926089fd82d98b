using Stressloop.Certification;
using Stressloop.Commissioning;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Bench.Commissioning;

/// <summary>One specimen on a commissioned press.</summary>
/// <param name="Refusal">Why it was not certified; null if it was.</param>
/// <param name="Harm">A trip, a limit passed, or an end that was not reached; null if there was none.</param>
/// <param name="ErrorPercent">The RMS error of the specimen's real stress in the hold.</param>
/// <param name="MarginRatio">The certified gain margin over the true one.</param>
internal sealed record Outcome(string? Refusal, string? Harm = null, double ErrorPercent = double.NaN, double MarginRatio = double.NaN);

/// <summary>One random press, from nothing to a stroke, on a virtual clock.</summary>
/// <param name="Seed">Which.</param>
/// <param name="Press">As it really is.</param>
/// <param name="Found">What commissioning made of it; null if it refused.</param>
/// <param name="Refusal">Why it did.</param>
/// <param name="Outcomes">The dummy at 150 MPa, then the hot stroke.</param>
internal sealed record PressCase(int Seed, RandomPress Press, CommissionedPress? Found, string? Refusal, IReadOnlyList<Outcome> Outcomes)
{
    private const double UpToKn = 14;

    public static PressCase Run(int seed)
    {
        var press = RandomPress.Of(seed);
        using var scratch = new Scratch();
        CommissionedPress found;
        try
        {
            found = Commission(press, scratch);
        }
        catch (CommissioningException e)
        {
            return new PressCase(seed, press, null, e.Message, []);
        }

        string[] configs =
        [
            $"machine = \"machine.toml\"\n{Dummy()}\n[press]\nstart_offset_percent = -96\n",

            // Without the example's bound on the error, so that a sluggish press is run too.
            File.ReadAllText(Repo.PathOf("config/hydraulic/hot-steel.toml")).Replace("max_error_percent = 2\n", "", StringComparison.Ordinal),
        ];
        return new PressCase(seed, press, found, null, [.. configs.Select(text => Try(RigConfig.Load(scratch.Write("config.toml", text)), press))]);
    }

    /// <summary>Writes the press's <c>machine.toml</c> into the folder.</summary>
    /// <exception cref="CommissioningException">It was refused.</exception>
    public static CommissionedPress Commission(RandomPress press, Scratch scratch)
    {
        var request = new CommissionRequest(
            scratch.Write("bare.toml", Dummy() + press.Tables), Enum.Parse<DrivenEnds>(press.Driven, ignoreCase: true), UpToKn, scratch.PathOf("machine.toml"));
        var config = Commissioner.ConfigOf(request);
        using var rig = new StandRig(new SimulatedRig(RingingCell.Around(FormingPressFactory.CreateDummy(config), press.Cell), config.Press.Rig));
        return Commissioner.Run(request, config, rig, new Dialogue(TextReader.Null, TextWriter.Null, motionIsConfirmed: true));
    }

    private static string Dummy()
    {
        string text = File.ReadAllText(Repo.PathOf("config/hydraulic/dummy.toml"));
        return text[..text.IndexOf("[press]", StringComparison.Ordinal)];
    }

    private static Outcome Try(RigConfig config, RandomPress random)
    {
        var certificate = Certifier.ForRun(config);
        if (!certificate.Certified)
            return new Outcome(string.Join(' ', certificate.Reasons));

        var (harm, errorPercent) = VirtualStroke.Run(config, certificate.Plan, random.Cell);
        double trueMargin = TrueMargin.Of(config, random.Cell, certificate.Plan, certificate.Forming?.Range.Strain ?? 0);
        return new Outcome(null, harm, errorPercent, certificate.Sampled!.GainMargin / trueMargin);
    }
}
