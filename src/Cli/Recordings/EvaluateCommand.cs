using System.CommandLine;
using Stressloop.Config;
using Stressloop.Launch;
using Stressloop.Reports.Strokes;
using Stressloop.Results;
using Stressloop.Runtime.Os;
using static Stressloop.Runtime.Strokes.Measured;

namespace Stressloop.Cli.Recordings;

internal sealed class EvaluateCommand : ICliCommand
{
    public Command Build()
    {
        var (folder, json) = (new Argument<string>("FOLDER") { Description = "A stroke's result." }, Options.Json());
        var finalLengths = Options.Numbers("--final-length-mm", "The specimen's length afterwards. Give it once for each place measured.", LeastMm, MostMm);
        var finalDiameters = Options.Numbers("--final-diameter-mm", "Its diameter at half the height. Give it once for each direction.", LeastMm, MostMm);
        var length = Options.Number("--length-mm", "Its initial length, if that was typed wrongly.", LeastMm, MostMm);
        var diameter = Options.Number("--diameter-mm", "Its initial diameter, likewise.", LeastMm, 1e4);
        var area = Options.Number("--area-mm2", "Or its initial cross-section.", 1e-4, 1e8);
        var friction = Options.Number("--die-friction", "Coulomb's μ at the dies.", 0, 0.577);
        var command = new Command("evaluate", "Work a result out again, with what was measured or corrected afterwards.")
        {
            folder, finalLengths, finalDiameters, length, diameter, area, friction, json,
        };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(diameter) is not null && parsed.GetValue(area) is not null)
                throw new InputException("--area-mm2: says the same as --diameter-mm; keep one of them");
            var known = new Afterwards
            {
                LengthMm = parsed.GetValue(length),
                AreaMm2 = parsed.GetValue(area) ?? Math.PI / 4 * parsed.GetValue(diameter) * parsed.GetValue(diameter),
                DieFriction = parsed.GetValue(friction),
                FinalLengthsMm = parsed.GetValue(finalLengths) ?? [],
                FinalDiametersMm = parsed.GetValue(finalDiameters) ?? [],
            };
            using var profile = Folders.LastingState() is { } state ? new StartupProfile(state, "evaluate") : null;
            var writer = ResultWriter.Beside(parsed.GetRequiredValue(folder), warning => Console.Error.WriteLine(PlainText.OneLine(warning)));
            var result = writer.EvaluateAgain(parsed.GetRequiredValue(folder), known);
            if (parsed.GetValue(json))
                JsonOutput.Print(result.Summary);
            else
                StrokeReport.Print(Console.Out, result);
            writer.UpdateBatchesOf([result.Folder]);
            profile?.Keep();
            return result.Summary.Valid ? ExitCode.Success : ExitCode.Refused;
        });
        return command;
    }
}
