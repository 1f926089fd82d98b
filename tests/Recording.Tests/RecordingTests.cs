using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Launch.Verdicts;
using Stressloop.Support;

namespace Stressloop.Recording.Tests;

public sealed class RecordingTests : IDisposable
{
    // Noise, a filter and an integrator, so that every command depends on the whole past.
    private static readonly string Config =
        Configs.Steel + "integral_gain_mm_s2_per_mpa = 0.1\nfilter_ms = 2\n[press]\nstress_noise_mpa = 0.2\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_run_with_a_stall_an_edit_and_a_trip_reads_back_and_replays_bit_for_bit()
    {
        var run = new VirtualRun(Config, 1);
        Record(run, new SingleFile(scratch.PathOf("a.slrec")), cycle =>
        {
            run.Stall(cycle == 100 ? 7 : 0);
            if (cycle == 300)
                run.Retarget(1, 80);
            run.Rig.StopCircuitClosed = cycle < 900;
        });
        var reader = new RecordingReader(scratch.PathOf("a.slrec"));
        var cycles = reader.Cycles().ToList();
        Assert.Equal(run.Cycles, cycles.Select(cycle => cycle.Record));
        Assert.Equal(
            (Config, 70, 80),
            (cycles[0].Revision.ConfigText, cycles[299].Revision.Plan.Law.TargetStressMpa, cycles[300].Revision.Plan.Law.TargetStressMpa));
        Assert.Empty(reader.Notes);
        Assert.Equal(new ReplayResult(cycles.Count, cycles.Count, 0, null), Replay.Run(cycles, "another build"));

        var velocity = cycles[500].Record.VelocityMmS;
        cycles[500] = cycles[500] with { Record = cycles[500].Record with { VelocityMmS = new Ends(Math.BitIncrement(velocity.Left), 0) } };
        Assert.Equal(500, Replay.Run(cycles, Fingerprint.Build).First!.Recorded.Index);
    }

    [Fact]
    public void A_file_cut_or_damaged_anywhere_gives_only_true_cycles()
    {
        var run = new VirtualRun(Config, 0.3);
        string path = scratch.PathOf("a.slrec");
        Record(run, new SingleFile(path));
        var (whole, truth, random) = (File.ReadAllBytes(path), run.Cycles, new Random(5));
        for (int trial = 0; trial < 200; trial++)
        {
            bool cut = trial % 2 == 0;
            int at = random.Next(12, whole.Length);
            byte[] bytes = cut ? whole[..at] : [.. whole];
            if (!cut)
                bytes[at] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(path, bytes);
            var reader = new RecordingReader(path);
            var read = reader.Cycles().Select(cycle => cycle.Record).ToList();
            Assert.Equal(truth.Take(read.Count), read);
            Assert.NotEmpty(reader.Notes);
            Assert.True(!cut || read.Count >= ((at - 8000) / CycleRecord.Bytes) - 50);
        }
    }

    [Fact]
    public void Files_rotate_within_the_budget_and_each_replays_by_itself()
    {
        var (run, budget) = (new VirtualRun(Config, 20), 1_000_000);
        string own = scratch.Write("notes.txt", "not a recording");
        Record(run, new RotatingFiles(scratch.Folder, "a", budget), cycle =>
        {
            if (cycle % 50 == 0)
                Assert.InRange(new DirectoryInfo(scratch.Folder).GetFiles().Sum(file => file.Length), 0, budget);
        });
        var reader = new RecordingReader(scratch.Folder);
        Assert.Equal((run.Last, true), (reader.Cycles().Last().Record, File.Exists(own)));
        Assert.InRange(reader.Cycles().Count() * CycleRecord.Bytes, 0.67 * budget, budget);
        Assert.All(reader.Files, file =>
            Assert.True(Replay.Run(new RecordingReader(file).Cycles(), Fingerprint.Build) is { Identical: true } r && r.Compared == r.Cycles));
        Assert.Equal(0, Replay.Run(reader.Cycles(), "another build").Compared);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_full_or_slow_disk_loses_cycles_that_are_counted_and_the_rest_replays(bool full)
    {
        var run = new VirtualRun(Config, 12, cyclesInMemory: 1000);
        var disk = new Disk(scratch.PathOf("a.slrec"));
        var recorder = Record(
            run, disk, cycle => disk.IsFull = full && cycle is > 1000 and < 5000, drains: cycle => full || cycle is < 1000 or > 5000);
        var reader = new RecordingReader(disk.Files);
        var replay = Replay.Run(reader.Cycles(), Fingerprint.Build);
        Assert.InRange(recorder.Dropped, 1000, 8000);
        Assert.Equal(new ReplayResult(run.Log.Cycles.Count - recorder.Dropped, replay.Cycles, 0, null), replay);
        Assert.Equal((run.Last, false), (reader.Cycles().Last().Record, reader.Damaged));
    }

    [Fact]
    public void The_seconds_before_a_trip_are_kept_even_if_they_cannot_be_written_until_long_after()
    {
        var run = new VirtualRun(Config, 20, cyclesInMemory: 3000);
        string obstacle = scratch.Write("trips", "a file where the folder should be");
        using var keeper = new TripKeeper(run.Log, obstacle, "a", DateTimeOffset.UnixEpoch, cyclesBefore: 2000);
        run.Between = cycle =>
        {
            run.Rig.StopCircuitClosed = cycle < 5000;
            if (cycle == 12_000)
                File.Delete(obstacle);
            if (cycle % 50 == 0)
                keeper.Drain();
        };
        run.Run();
        var cycles = new RecordingReader(keeper.LastFile!).Cycles().ToList();
        Assert.InRange(cycles[0].Record.Index, 2700, 3000);
        Assert.Equal(Fault.EmergencyStop, cycles[^1].Record.Fault);
        Assert.Equal(cycles.Count, Replay.Run(cycles, Fingerprint.Build) is { Identical: true } replay ? replay.Compared : 0);
    }

    [Fact]
    public void A_reader_of_the_ring_never_sees_a_torn_item()
    {
        var ring = new Ring<(long A, Ends Middle, long B)>(4);
        var writer = new Thread(() =>
        {
            for (long i = 0; i < 3_000_000; i++)
                ring.Write((i, Ends.Both(i), i));
        });
        writer.Start();
        long seen = 0;
        do
        {
            long index = ring.Oldest;
            if (!ring.TryRead(index, out var item))
                continue;
            Assert.Equal((index, Ends.Both(index), index), item);
            seen++;
        }
        while (writer.IsAlive || seen == 0);
        Assert.False(ring.TryRead(0, out _) || ring.TryRead(ring.Count, out _));
    }

    [Fact]
    public void A_recording_of_version_1_opens_whole()
    {
        var cycles = new RecordingReader(Repo.PathOf("tests/Recording.Tests/version-1.slrec")).Cycles().ToList();
        Assert.Equal((ControlState.Idle, Ends.Both(66.5)), (cycles[0].Record.State, cycles[0].Record.StressMpa));
        Assert.Contains(cycles, cycle => cycle.Record is { State: ControlState.Running, VelocityMmS.Left: > 0 });
        Assert.Equal(0.1, cycles[0].Revision.Plan.Monitors.StaleS);
        Assert.Equal(cycles.Count, Replay.Run(cycles, Fingerprint.Build).Compared);
    }

    [Fact]
    public void A_recording_of_version_2_opens_with_its_reference_and_tare()
    {
        var cycles = new RecordingReader(Repo.PathOf("tests/Recording.Tests/version-2.slrec")).Cycles().ToList();
        var last = cycles[^1].Record;
        Assert.Equal(5, (last.RawPositionMm - last.PositionMm).Left, 1e-6);
        Assert.Equal(2.5, (last.RawStressMpa - last.StressMpa).Left, 0.2);
        Assert.True(cycles[0].Revision.Plan.Monitors is { StaleS: 2, MaxZeroMpa: > 0 });
        Assert.Equal(cycles.Count, Replay.Run(cycles, Fingerprint.Build).Compared);
    }

    [Fact]
    public void A_recording_of_version_3_opens_with_the_samples_that_were_set_aside()
    {
        var cycles = new RecordingReader(Repo.PathOf("tests/Recording.Tests/version-3.slrec")).Cycles().Select(cycle => cycle.Record).ToList();

        var doubted = cycles.FindAll(cycle => cycle.SetAside == SetAside.Position);
        Assert.NotEmpty(doubted);
        Assert.All(doubted, cycle => Assert.Equal(5, (cycle.RawPositionMm - cycle.PositionMm).Left, 0.01));
        Assert.Equal(Fault.FollowingError, cycles[^1].Fault);
    }

    [Theory]
    [InlineData("config_path")]
    [InlineData("certificate")]
    [InlineData("limits")]
    public void A_revision_that_lacks_a_member_is_refused_although_its_checksum_fits(string member)
    {
        var refusal = Assert.Throws<InputException>(() => ReadAltered(Repo.PathOf("tests/Recording.Tests/version-1.slrec"), $"\"{member}\":", "\"x"));

        Assert.Contains($"'{member}'", refusal.Message);
    }

    [Fact]
    public void A_plan_or_a_checkpoint_that_no_controller_can_run_is_refused()
    {
        var cycles = new RecordingReader(Repo.PathOf("tests/Recording.Tests/version-2.slrec")).Cycles().ToList();
        var plan = cycles[0].Revision.Plan;
        var empty = cycles[0].Revision with { Plan = plan with { Law = plan.Law with { Recipe = plan.Law.Recipe! with { Steps = [] } } } };
        byte[] nonsense = [.. Enumerable.Repeat((byte)1, Unsafe.SizeOf<CycleMemory>())];

        Assert.Throws<InputException>(() => Replay.Run(cycles.Select(cycle => cycle with { Revision = empty }), ""));
        Assert.Throws<InputException>(() => Replay.Run([cycles[^1] with { Checkpoint = nonsense }], cycles[0].Revision.Build));
    }

    [Theory]
    [InlineData(9600, long.MaxValue, false)]
    [InlineData(9999, long.MaxValue, true)]
    [InlineData(2000, long.MinValue, true)]
    public void A_cycle_at_a_time_that_is_no_date_counts_as_damage(int armedInYear, long timeNs, bool isDamaged)
    {
        var run = new VirtualRun(Config, 0.01);
        run.Log.Cycles.Write(default(CycleRecord) with { TimeNs = timeNs });
        new Recorder(run.Log, new SingleFile(scratch.PathOf("a.slrec")), DateTimeOffset.UnixEpoch.AddYears(armedInYear - 1970)).Finish();

        var reader = new RecordingReader(scratch.PathOf("a.slrec"));
        var dates = reader.Cycles().Select(cycle => reader.Armed.AddSeconds(cycle.Record.TimeS)).ToList();

        Assert.Equal((isDamaged, isDamaged ? 0 : 1), (reader.Damaged, dates.Count));
    }

    [Fact]
    public void A_certificate_that_is_not_text_is_refused()
    {
        var run = new VirtualRun(Config, 0.01);
        run.Log.Add(0, run.Revision with { Certificate = JsonElement.Parse("""["\u0001"]""") });
        Record(run, new SingleFile(scratch.PathOf("b.slrec")));

        // Half of a surrogate pair.
        Assert.Throws<InputException>(() => ReadAltered(scratch.PathOf("b.slrec"), @"\u0001", @"\uD801"));
    }

    [Fact]
    public void Another_kind_of_file_is_neither_read_nor_replaced()
    {
        string path = scratch.Write("curves.csv", "strain;stress\n0,1;50\n");
        Assert.Contains(
            "not a recording",
            Assert.Throws<InputException>(() => new RecordingReader(path).Cycles().Any()).Message,
            StringComparison.Ordinal);
        Assert.Throws<InputException>(() => new SingleFile(path));
        File.WriteAllBytes(path, [.. "STRSLOOP"u8, 99, 0, 0, 0]);
        Assert.Contains(
            "version 99", Assert.Throws<InputException>(() => new RecordingReader(path).Cycles().Any()).Message, StringComparison.Ordinal);
    }

    /// <summary>Overwrites some of a recording's first revision, and makes its checksum fit again.</summary>
    private List<RecordedCycle> ReadAltered(string path, string found, string written)
    {
        const int AfterTheArming = 12 + 12 + 8, Header = 12;
        byte[] file = File.ReadAllBytes(path);
        var json = file.AsSpan(AfterTheArming + Header, BitConverter.ToInt32(file, AfterTheArming + 4));
        Encoding.ASCII.GetBytes(written).CopyTo(json[json.IndexOf(Encoding.ASCII.GetBytes(found))..]);
        BitConverter.TryWriteBytes(file.AsSpan(AfterTheArming + 8), Crc32.HashToUInt32(json));
        File.WriteAllBytes(scratch.PathOf("a.slrec"), file);
        return [.. new RecordingReader(scratch.PathOf("a.slrec")).Cycles()];
    }

    private static Recorder Record(VirtualRun run, IRecordingTarget target, Action<long>? between = null, Func<long, bool>? drains = null)
    {
        var recorder = new Recorder(run.Log, target, DateTimeOffset.UnixEpoch);
        run.Between = cycle =>
        {
            between?.Invoke(cycle);
            if (cycle % 50 == 0 && drains?.Invoke(cycle) != false)
                recorder.Drain();
        };
        run.Run();
        recorder.Finish();
        return recorder;
    }

    /// <summary>When full, it takes half of a write and then fails, as a real one does.</summary>
    private sealed class Disk(string path) : IRecordingTarget
    {
        public bool IsFull { get; set; }

        public long FileBytes => long.MaxValue;

        public IReadOnlyList<string> Files => [path];

        public Stream OpenNext() => new DiskFile(this, path);

        private sealed class DiskFile(Disk disk, string path) : FileStream(
            path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0)
        {
            public override void Write(ReadOnlySpan<byte> buffer)
            {
                Write(buffer.ToArray(), 0, disk.IsFull ? buffer.Length / 2 : buffer.Length);
                if (disk.IsFull)
                    throw new IOException("No space left on device");
            }
        }
    }
}
