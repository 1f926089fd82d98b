using Stressloop.Support;

namespace Stressloop.Hil.Tests;

/// <summary>The program on a raw socket, in a network namespace of its own, with a veth pair as the cable and tshark as the judge.</summary>
[Collection("real time")]
public sealed class EtherCatWireTests : IDisposable
{
    private const string Rig = """
        format = 1
        specimen = { length_mm = 15, area_mm2 = 78.54, modulus_mpa = 100000, density_kg_m3 = 7600 }
        material = { model = "linear", slope_per_s = 0 }
        control = { target_stress_mpa = 70, period_us = 10000, gain_mm_s_per_mpa = [0.006, 0] }
        rig = { driven = "left", delay_cycles = 1, actuator_lag_ms = 3, frame_stiffness_kn_mm = 400, frame_damping_kn_s_m = 20 }
        limits = { stress_mpa = 120, velocity_mm_s = 1.5, acceleration_mm_s2 = 500, stroke_mm = 4 }
        safety = { stale_ms = 2000, max_missed_cycles = 200 }
        press = { start_offset_percent = -10, heartbeat_timeout_ms = 2000 }
        """;

    private const string Script = """
        set -e
        ip link add near type veth peer name far
        ip link set far up
        "$0" probe --ethercat near 2>down.txt || true
        ip link set near up
        dumpcap -q -i near -w - >frames.pcapng 2>capture.txt & capture=$!
        "$0" plant rig.toml --listen simulated-terminals:far --socket press.sock >press.txt & press=$!
        until grep -q File capture.txt && grep -q Serving press.txt; do kill -0 $capture $press; sleep 0.05; done
        "$0" run rig.toml --connect simulated-terminals:near --start --duration 1 --state-dir state --socket run.sock --json >run.json
        "$0" init new.toml --ethercat near --defaults >init.txt
        kill $capture
        wait $capture
        "$0" probe --ethercat near --json
        kill $press
        wait
        """;

    private static readonly string[] Fields =
    [
        "eth.src", "ecatf.length", "ecatf.type", "ecat.cmd", "ecat.subframe.length", "ecat.subframe.more", "ecat.lad", "ecat.cnt",
        "ecat_mailbox.coe.sdoidx", "ecat_mailbox.coe.sdosub", "ecat_mailbox.coe.sdodata", "_ws.malformed",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_loop_closes_over_a_cable_and_tshark_reads_the_frames_as_they_are_meant()
    {
        scratch.Write("rig.toml", Rig);
        using var session = new Child("unshare", ["--net", "--map-root-user", "sh", "-c", Script, Child.Program], folder: scratch.Folder);
        var probe = session.Finish();

        Assert.True(probe.ExitCode == 0, probe.Errors);
        Assert.Contains("`ip link set near up`", File.ReadAllText(scratch.PathOf("down.txt")));
        var run = System.Text.Json.JsonElement.Parse(File.ReadAllText(scratch.PathOf("run.json")));
        Assert.Equal(70, run.GetProperty("stress_mpa")[0].GetDouble(), 0.5);
        Assert.Equal((0, true), (run.GetProperty("allocated_bytes").GetInt32(), run.GetProperty("stopped").GetBoolean()));
        Assert.Equal(
            ["EK1100-SIM", "EL1008-SIM", "EL3356-SIM", "EL4132-SIM", "EL5101-SIM", "EL2008-SIM", "EL4132-SIM"],
            probe.Json.GetProperty("devices").EnumerateArray().Select(device => device.GetProperty("product").GetString()));
        Assert.Contains("velocity_left_mm_s = { channel = \"valve3.velocity_left\"", File.ReadAllText(scratch.PathOf("new.toml")));

        string[][] frames =
        [
            .. Child.Run(
                "tshark", ["-n", "-r", scratch.PathOf("frames.pcapng"), "-Y", "ecat", "-T", "fields", .. Fields.SelectMany(name => new[] { "-e", name })])
                .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')),
        ];
        Assert.All(frames, frame =>
        {
            int[] lengths = Array.ConvertAll(frame[4].Split(','), int.Parse);
            Assert.Equal((lengths.Sum(length => length + 12), 1, ""), (Convert.ToInt32(frame[1], 16), Convert.ToInt32(frame[2], 16), frame[^1]));
            Assert.Equal([.. lengths.Skip(1).Select(_ => true), false], frame[5].Split(',').Select(more => more is "1" or "True"));
        });

        // BRD of the states, LRD and LWR, as they come back: seven slaves, three with inputs and five with outputs.
        Assert.True(frames.Count(frame => frame is ["02:00:5e:00:53:01", _, _, "0x07,0x0a,0x0b", "2,13,17", _, "0x00010000,0x00020000", "7,3,5", ..]) > 20);
        var downloads = frames.Where(frame => frame[0].StartsWith("00:", StringComparison.Ordinal) && frame[10].Length > 0)
            .Select(frame => (Convert.ToInt32(frame[8], 16), Convert.ToInt32(frame[9], 16), Convert.ToInt32(frame[10], 16)));
        Assert.Superset(new HashSet<(int, int, int)> { (0x8010, 5, 0), (0x4061, 1, 0), (0x1C13, 1, 0x1A04), (0x1C12, 1, 0x1603) }, downloads.ToHashSet());
    }
}
