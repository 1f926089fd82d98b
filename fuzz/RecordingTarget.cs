using System.Buffers.Binary;
using System.IO.Hashing;
using Stressloop.Harness;
using Stressloop.Recording;
using Stressloop.Reports.Running;
using Stressloop.Results;
using Stressloop.Support;

namespace Stressloop.Fuzz;

/// <summary>
/// A recording, as <c>replay</c>, <c>report</c> and a stroke's result read it. Its checksums are made right first, or every change would end
/// at them; one that is zero is left, so that damage is tried too.
/// An input may also be <see cref="ValueEdits"/> to a recording's plan.
/// </summary>
internal sealed class RecordingTarget : ITarget
{
    private const int PreambleBytes = 12, HeaderBytes = 12, RevisionKind = 2, CyclesKind = 4, EditBytes = 8;

    private static readonly List<byte[]> Kept =
        [.. Directory.GetFiles(Repo.PathOf("tests/Recording.Tests"), "*.slrec").Order(StringComparer.Ordinal).Select(File.ReadAllBytes)];

    public string Name => "recording";

    public IEnumerable<byte[]> Seeds()
    {
        var run = VirtualLab.Prepare().Run();
        new Recorder(run.Log, new SingleFile(Samples.PathOf("stroke.slrec")), DateTimeOffset.UnixEpoch).Finish();
        byte[] stroke = File.ReadAllBytes(Samples.PathOf("stroke.slrec"));
        return Kept.Append(stroke).Select(Shortened).SelectMany(file => new[] { file, [0, 90, 0, 3, 2, 120, 0, 3, 2, .. file] });
    }

    public void Take(byte[] input)
    {
        if (input is [0, ..] && input.Length > 1 + EditBytes)
            input = WithEditedPlan(input[(1 + EditBytes)..], input[1..(1 + EditBytes)]);
        foreach (var (at, length) in Blocks(input))
        {
            if (BinaryPrimitives.ReadUInt32LittleEndian(input.AsSpan(at + 8)) != 0)
                BinaryPrimitives.WriteUInt32LittleEndian(input.AsSpan(at + 8), Crc32.HashToUInt32(input.AsSpan(at + HeaderBytes, length)));
        }

        var reader = new RecordingReader(Samples.Save("input.slrec", input));
        if (reader.Cycles().ToList() is not { Count: > 0 } cycles)
            return;
        var (digest, charts) = (new RecordingDigest(), new RecordingCharts());
        using (var table = new CycleCsv(Samples.PathOf("cycles.csv")))
        {
            foreach (var cycle in cycles)
            {
                digest.Add(cycle);
                charts.Add(cycle.Record);
                table.Add(cycle.Record);
            }
        }

        SavedJson.Write(digest.Answer(reader));
        new RecordingView(reader, digest).Print(TextWriter.Null, details: true);
        if (Stroke.LastIn(cycles) is { Revision: { Specimen: not null, Plan.Law.Recipe: not null } } stroke)
            TestEvaluator.Evaluate(stroke, reader.Armed);

        // With the recording's own build, so that its checkpoints are taken.
        Replay.Run(cycles, cycles[0].Revision.Build);
    }

    private static IEnumerable<(int At, int Length)> Blocks(byte[] file)
    {
        for (int at = PreambleBytes, length; at + HeaderBytes <= file.Length; at += HeaderBytes + length)
        {
            length = BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(at + 4));
            if (length < 0 || length > file.Length - at - HeaderBytes)
                yield break;
            yield return (at, length);
        }
    }

    private static byte[] WithEditedPlan(byte[] file, byte[] edits)
    {
        foreach (var (at, length) in Blocks(file).Where(block => file[block.At] == RevisionKind))
        {
            byte[] json = file[(at + HeaderBytes)..(at + HeaderBytes + length)];
            int plan = Math.Max(0, json.AsSpan().IndexOf("\"plan\":"u8));
            json = [.. json[..plan], .. ValueEdits.Apply(json[plan..], edits, [json])];
            return [.. file[..(at + 4)], .. BitConverter.GetBytes(json.Length), .. file[(at + 8)..(at + HeaderBytes)], .. json, .. file[(at + HeaderBytes + length)..]];
        }

        return file;
    }

    /// <summary>Keeps the first cycles of a few blocks, since a small input is tried more often.</summary>
    private static byte[] Shortened(byte[] file)
    {
        const int FirstBlocks = 5, Every = 3, CycleBytes = 700;
        List<byte> kept = [.. file[..PreambleBytes]];
        foreach (var (at, length) in Blocks(file).Where((_, index) => index < FirstBlocks || index % Every == 0))
        {
            byte[] block = file[at..(at + HeaderBytes + (file[at] == CyclesKind ? Math.Min(length, CycleBytes) : length))];
            BinaryPrimitives.WriteInt32LittleEndian(block.AsSpan(4), block.Length - HeaderBytes);
            kept.AddRange(block);
        }

        return [.. kept];
    }
}
