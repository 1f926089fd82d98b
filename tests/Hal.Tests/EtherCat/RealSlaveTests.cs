using Stressloop.Hal.EtherCat.Drivers;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hal.Tests.Emulators;
using Stressloop.Hil.Terminals;

namespace Stressloop.Hal.Tests.EtherCat;

/// <summary>Skips a test unless ETHERCAT_SAMPLES names a folder with the EEPROM images and captures that docs/architecture.md lists.</summary>
public sealed class SamplesTheoryAttribute : TheoryAttribute
{
    public SamplesTheoryAttribute() => Skip = Directory.Exists(Folder) ? null : "ETHERCAT_SAMPLES names no folder.";

    public static string? Folder => Environment.GetEnvironmentVariable("ETHERCAT_SAMPLES");
}

/// <summary>The master's parsers and the simulated chip against what real slaves hold and answer.</summary>
public sealed class RealSlaveTests
{
    [SamplesTheory]
    [InlineData("ek1100", "EK1100", false, 0, 0)]
    [InlineData("el2004", "EL2004", false, 4, 0)]
    [InlineData("el2828", "EL2828", false, 8, 0)]
    [InlineData("el2889", "EL2889", false, 16, 0)]
    [InlineData("akd", "AKD", true, 48, 48)]
    [InlineData("clipx", "ClipX", true, 0, 0)]
    public void A_real_eeprom_gives_its_name_and_process_data(string file, string order, bool hasCoe, int outputBits, int inputBits)
    {
        var eeprom = ParserTests.EepromOf(Sample($"{file}.bin"));

        int Bits(bool isOutput) => eeprom.Pdos.Where(pdo => pdo.Manager is not null && pdo.IsOutput == isOutput).Sum(pdo => pdo.Bits);
        Assert.Equal((true, order, hasCoe, outputBits, inputBits), (eeprom.IsIntact, eeprom.Order, eeprom.HasCoe, Bits(true), Bits(false)));
    }

    [SamplesTheory]
    [InlineData("nearly-blank")]
    public void A_slave_with_a_blank_eeprom_does_not_keep_the_others_from_working(string file)
    {
        var outputs = new SlaveChip(Sample("el2889.bin"), ChipKind.Small);
        var cable = new MemoryCable(new SimulatedLine([new SlaveChip(Sample($"{file}.bin"), ChipKind.Large), outputs]));
        var slaves = BusSurvey.Take("memory", cable.Board, timed: false).Slaves;
        Assert.Equal(["its EEPROM has a wrong checksum", null], slaves.Select(slave => slave.Problem));

        // The EL2889 has a sync manager for each eight of its outputs.
        using var rig = RackRig.Assemble(
            "enable = ['dut.x']", 0.01, ("dut", "position = 1\nwatchdog_ms = 6000\nchannels.x = { object = '7090:01', type = 'bit' }"));
        rig.Connect(cable.Board);
        Wait.Until(() => rig.Read(Wait.Long, out _) == RigStatus.Ok & rig.Write(Wait.Long, new RigCommand(default, true, 0)) == RigStatus.Ok
            && outputs.Word(0xF00) == 0x200);
    }

    [SamplesTheory]
    [InlineData("replay-ek1100-el2828-el2889")]
    [InlineData("replay-dc")]
    public void The_simulated_chips_answer_a_capture_as_the_real_ones_did(string capture)
    {
        var line = new SimulatedLine(
            [new(Sample("ek1100.bin"), ChipKind.Large), new(Sample("el2828.bin"), ChipKind.SmallWithoutClock), new(Sample("el2889.bin"), ChipKind.Small)]);
        var (pending, compared, differences) = (new List<byte[]>(), 0, new List<string>());
        foreach (byte[] frame in Frames(capture))
        {
            if ((frame[6] & 2) == 0)
            {
                Assert.True(line.Pass(frame));
                pending.Add(frame);
                continue;
            }

            byte[] ours = pending.Find(sent => sent[17] == frame[17])!;
            pending.Remove(ours);
            foreach (var (real, simulated) in Datagrams(frame).Zip(Datagrams(ours)))
            {
                compared++;
                // Clocks, the EEPROM's busy flag, the chips' revisions and the ports' signals cannot be the same.
                bool isRepeatable = real.Command >= 10 ? real.Command < 13 : real.Register is 0x10 or 0x12 or 0x120 or 0x130 or 0x508 or (>= 0x600 and < 0x900);
                if (real.Count != simulated.Count || real.Address != simulated.Address || (isRepeatable && !real.Data.SequenceEqual(simulated.Data)))
                    differences.Add($"{real} {Convert.ToHexString(real.Data)}, but {simulated.Count} {Convert.ToHexString(simulated.Data)}");
            }
        }

        Assert.True(differences.Count == 0, string.Join('\n', differences.Distinct().Take(20)));
        Assert.True(compared > 2000);
    }

    [SamplesTheory]
    [InlineData("replay-ek1914-el3004-configure")]
    public void Our_requests_are_those_that_a_real_terminal_answered_and_we_understand_its_replies(string capture)
    {
        var (asked, answered) = (default(Sdo), 0);
        foreach (var datagram in Frames(capture).Where(frame => (frame[6] & 2) != 0).SelectMany(Datagrams))
        {
            if (datagram is not { Register: >= 0x1000, Count: 1, Command: 4 or 5, Data: [_, _, _, _, _, var kind, _, _, var command, _, _, _, ..] letter })
                continue;
            if (datagram.Command == 5)
            {
                asked = new Sdo(
                    new ObjectAddress(BitConverter.ToUInt16(letter, 9), letter[11]), command == 0x40 ? null : letter[12..(16 - ((command >> 2) & 3))]);
                Assert.Equal(letter[5..16], asked.Letter(kind >> 4, letter.Length)[5..16]);
            }
            else if (asked is not null)
            {
                Assert.Equal(asked.Value is null, asked.ReadReply(letter) is { IsRefusal: false, Data.Length: > 0 });
                Assert.False(asked.ReadReply(letter)!.IsRefusal);
                (asked, answered) = (null, answered + 1);
            }
        }

        Assert.True(answered > 10, $"{answered}");
    }

    private static byte[] Sample(string name) => File.ReadAllBytes(Path.Combine(SamplesTheoryAttribute.Folder!, name));

    /// <summary>The EtherCAT frames in a pcapng file's enhanced packet blocks.</summary>
    private static IEnumerable<byte[]> Frames(string capture)
    {
        byte[] file = Sample($"{capture}.pcapng");
        for (int at = 0; at < file.Length; at += BitConverter.ToInt32(file, at + 4))
        {
            if (BitConverter.ToInt32(file, at) == 6 && file.AsSpan(at + 28, BitConverter.ToInt32(file, at + 20)).ToArray() is var frame
                && frame[12..14] is [0x88, 0xA4])
                yield return frame;
        }
    }

    private static IEnumerable<(byte Command, int Address, int Register, byte[] Data, int Count)> Datagrams(byte[] frame)
    {
        for (int at = 16, flags = 0x8000; flags >= 0x8000; at += 12 + (flags & 0x7FF))
        {
            flags = BitConverter.ToUInt16(frame, at + 6);
            int end = at + 10 + (flags & 0x7FF);
            yield return (
                frame[at], BitConverter.ToUInt16(frame, at + 2), BitConverter.ToUInt16(frame, at + 4), frame[(at + 10)..end],
                BitConverter.ToUInt16(frame, end));
        }
    }
}
