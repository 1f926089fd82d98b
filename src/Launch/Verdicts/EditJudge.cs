using System.Collections.Concurrent;
using System.Text;
using Stressloop.Config;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Setup;

namespace Stressloop.Launch.Verdicts;

/// <summary>
/// The far side of live reload, in a process of its own. It is told the revision in force, one line each time that it cannot know it,
/// watches the config, and answers every save and every specimen with a line. It ends with its input.
/// </summary>
public sealed class EditJudge(TextReader input, TextWriter output, CertificateStore store)
{
    private readonly ConcurrentQueue<string> orders = new();
    private Revision inForce = null!;
    private bool watches;

    public void Run()
    {
        while (inForce is null)
        {
            if (!Listen())
                return;
        }

        new Thread(Watch) { Name = "watch", IsBackground = true }.Start();
        while (Listen())
        {
            // The end of the input ends the process, even in the middle of a long design.
        }
    }

    private static EditReport Report(EditVerdict verdict, string reason, IReadOnlyList<KeyChange> changes) =>
        new(DateTimeOffset.Now, verdict, reason, changes);

    private bool Listen()
    {
        if (input.ReadLine() is not { } line)
            return false;
        var request = SavedJson.Read<JudgeRequest>(Encoding.UTF8.GetBytes(line));
        if (request.Order is { } order)
            orders.Enqueue(order);
        watches |= request.Watches;
        if (request.InForce is { } revision)
            Volatile.Write(ref inForce, revision);
        return true;
    }

    private void Watch()
    {
        string path = inForce.ConfigPath;
        for (var detector = new SaveDetector(inForce.ConfigText); ; Thread.Sleep(SaveDetector.Interval))
        {
            if (watches && FileSight.Of(path) is var sight && detector.IsNewSave(sight))
            {
                Send(new JudgedEdit(null, null));
                Send(JudgeSave(path, sight) with { SavedText = sight.Text });
            }

            if (orders.TryDequeue(out string? order))
                Send(Judge((file, _) => Reload.DecideSpecimen(file, order), isStillWanted: () => true) with { AnswersOrder = true });
        }
    }

    private void Send(JudgedEdit edit)
    {
        output.WriteLine(Encoding.UTF8.GetString(SavedJson.Write(edit)));
        output.Flush();
    }

    private JudgedEdit JudgeSave(string path, FileSight sight)
    {
        if (sight.Text is not { } text)
            return Refusal(sight.Problem!, []);
        string? fingerprint = FingerprintOf(text, path);
        return Judge(Decide, () => FileSight.Of(path).Text == text, text);

        EditDecision Decide(RigConfig file, Revision running)
        {
            var decision = Reload.Decide(file, running.Plan, text, running.Specimen?.Order, canLoad: true);
            if (decision is { Config: { } config, Certificate: { } certificate, Order: null } && fingerprint == Fingerprint.Of(config))
                store.Save(fingerprint, CertificateStore.RevisionOf(config, certificate));
            return decision;
        }
    }

    private JudgedEdit Judge(Func<RigConfig, Revision, EditDecision> decide, Func<bool> isStillWanted, string? savedText = null)
    {
        var running = Volatile.Read(ref inForce);
        if (running.Build != Fingerprint.Build)
            return new JudgedEdit(Report(EditVerdict.NeedsRestart, "The program has been replaced since the controller started.", []), null);
        try
        {
            var file = RigConfig.Parse(running.Specimen?.FileText ?? running.ConfigText, running.ConfigPath);
            var decision = decide(file, running);
            var report = Report(decision.Verdict, decision.Reason, decision.Changes);
            if (decision.Certificate is null)
                return new JudgedEdit(report, null);

            var next = Successor(running, decision, file.Specimen.AreaMm2, savedText ?? file.Text);
            return isStillWanted() && ReferenceEquals(Interlocked.CompareExchange(ref inForce, next, running), running)
                ? new JudgedEdit(report, next)
                : Refusal("Another save or a rollback overtook it while it was being certified.", decision.Changes);
        }
        catch (Exception e)
        {
            // Whatever goes wrong with one edit, the old gains stay and the next edit is heard.
            return Refusal($"It could not be judged: {e.Message}", []);
        }
    }

    private static JudgedEdit Refusal(string reason, IReadOnlyList<KeyChange> changes) => new(Report(EditVerdict.Refused, reason, changes), null);

    /// <summary>A new specimen gets a whole plan. Otherwise limits and trips stay as they are.</summary>
    private static Revision Successor(Revision running, EditDecision decision, double rigAreaMm2, string fileText)
    {
        var next = CertificateStore.RevisionOf(decision.Config!, decision.Certificate!);
        return next with
        {
            Plan = decision.IsNewSpecimen ? next.Plan : running.Plan with { Law = next.Plan.Law },
            Specimen = next.Specimen is not { } specimen ? null : specimen with
            {
                Number = running.Specimen!.Number + (decision.IsNewSpecimen ? 1 : 0),
                StressPerReading = rigAreaMm2 / specimen.AreaMm2,
                Order = decision.Order,
                FileText = decision.Order is null ? null : fileText,
            },
        };
    }

    private static string? FingerprintOf(string text, string path)
    {
        try
        {
            return Fingerprint.Of(RigConfig.Parse(text, path));
        }
        catch (Exception e) when (e is InputException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
