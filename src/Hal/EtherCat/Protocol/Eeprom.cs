using System.Text;
using Stressloop.Config;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>What a slave's EEPROM says of it. Real ones are wrong in many ways, so the walk is bounded and what makes no sense is left out.</summary>
internal sealed class Eeprom
{
    private const int ChecksumAt = 0x0E, IdentityAt = 0x10, MailboxesAt = 0x30, CategoriesAt = 0x80;
    private const int MostCategories = 100, MostBytes = 0x10000, ShortestMailbox = 16, LongestMailbox = 1486, MostManagers = 16;
    private const int CoeProtocol = 0x04, AssignsPdos = 0x04, MapsPdos = 0x08;
    private const byte ToSlave = 0x26, FromSlave = 0x22;

    private readonly List<string> strings = [];
    private readonly List<SyncManager> managers = [];
    private readonly List<Pdo> pdos = [];
    private readonly Dictionary<ObjectAddress, byte> entryNames = [];
    private byte[] general = [];

    /// <param name="read">Gives so many bytes from this even byte address on.</param>
    public Eeprom(Func<int, int, byte[]> read)
    {
        byte[] head = read(0, MailboxesAt + 10);
        uint Identity(int place) => (uint)LittleEndian.Number(head.AsSpan(IdentityAt + (4 * place), 4));
        IsIntact = Checksum(head.AsSpan(0, ChecksumAt)) == head[ChecksumAt];
        (Vendor, Product, Revision, Serial) = (Identity(0), Identity(1), Identity(2), Identity(3));
        SyncManager[] mailboxes =
            [new(0, Word(head, MailboxesAt), Word(head, MailboxesAt + 2), ToSlave),
                new(1, Word(head, MailboxesAt + 4), Word(head, MailboxesAt + 6), FromSlave)];
        Mailboxes = mailboxes.All(box => box.Length is >= ShortestMailbox and <= LongestMailbox) ? mailboxes : [];
        HasCoe = Mailboxes.Count > 0 && (Word(head, MailboxesAt + 8) & CoeProtocol) != 0;
        ReadCategories(read);
    }

    private enum Category
    {
        Blank = 0,
        Strings = 10,
        General = 30,
        SyncManagers = 41,
        InputPdos = 50,
        OutputPdos = 51,
        Clocks = 60,
        End = 0xFFFF,
    }

    public bool IsIntact { get; }

    public uint Vendor { get; }

    public uint Product { get; }

    public uint Revision { get; }

    public uint Serial { get; }

    /// <summary>The maker's order number, such as EL3356-0010; empty if there is none.</summary>
    public string Order => Text(general.ElementAtOrDefault(2));

    public string Name => Text(general.ElementAtOrDefault(3)) is { Length: > 0 } name ? name : Order;

    /// <summary>The mailbox to the slave and the one from it, or neither.</summary>
    public IReadOnlyList<SyncManager> Mailboxes { get; }

    public bool HasCoe { get; }

    public bool CanAssign => HasCoe && (general.ElementAtOrDefault(5) & AssignsPdos) != 0;

    public bool CanMap => HasCoe && (general.ElementAtOrDefault(5) & MapsPdos) != 0;

    /// <summary>Those of the process data. Their lengths may be 0, for the PDOs to give.</summary>
    public IReadOnlyList<SyncManager> Managers => managers;

    public IReadOnlyList<Pdo> Pdos => pdos;

    /// <summary>Whether one of its modes of operation runs on SYNC0.</summary>
    public bool OffersSync0 { get; private set; }

    public string NameOf(ObjectAddress address) => Text(entryNames.GetValueOrDefault(address));

    /// <summary>CRC-8 with the polynomial 7, from 0xFF.</summary>
    public static byte Checksum(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFF;
        foreach (byte each in bytes)
        {
            crc ^= each;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc << 1) ^ ((crc & 0x80) != 0 ? 0x107 : 0);
        }

        return (byte)crc;
    }

    private static int Word(byte[] bytes, int at) => (int)LittleEndian.Number(bytes.AsSpan(at, 2));

    private string Text(byte number) => strings.ElementAtOrDefault(number - 1) ?? "";

    private void ReadCategories(Func<int, int, byte[]> read)
    {
        for (int at = CategoriesAt, seen = 0; seen < MostCategories; seen++)
        {
            byte[] head = read(at, 4);
            var (kind, length) = ((Category)Word(head, 0), 2 * Word(head, 2));
            if (kind == Category.End || (kind, length) == (Category.Blank, 0) || at + head.Length + length > MostBytes)
                return;
            if (kind != Category.Blank && Enum.IsDefined(kind))
                Take(kind, read(at + head.Length, length));
            at += head.Length + length;
        }
    }

    private void Take(Category kind, byte[] data)
    {
        const int clockModeBytes = 24, activationAt = 15, sync0 = 0x02;
        if (kind == Category.Strings)
            TakeStrings(data);
        else if (kind == Category.General)
            general = data;
        else if (kind == Category.SyncManagers)
            TakeManagers(data);
        else if (kind == Category.Clocks)
            OffersSync0 |= data.Chunk(clockModeBytes).Any(mode => (mode.ElementAtOrDefault(activationAt) & sync0) != 0);
        else
            TakePdos(data, isOutput: kind == Category.OutputPdos);
    }

    private void TakeStrings(byte[] data)
    {
        for (int at = 1; at < data.Length && strings.Count < data[0] && at + data[at] < data.Length; at += 1 + data[at])
            strings.Add(PlainText.OneLine(Encoding.Latin1.GetString(data, at + 1, data[at]).Trim('\0', ' ')));
    }

    private void TakeManagers(byte[] data)
    {
        managers.Clear();
        managers.AddRange(data.Chunk(8).Where(each => each.Length == 8).Take(MostManagers)
            .Select((each, number) => new SyncManager(number, Word(each, 0), Word(each, 2), each[4]))
            .Where(manager => manager is { IsMailbox: false, Start: > 0 } && manager.Number >= Mailboxes.Count));
    }

    private void TakePdos(byte[] data, bool isOutput)
    {
        byte[][] rows = [.. data.Chunk(8).Where(row => row.Length == 8)];
        for (int at = 0; at < rows.Length && at + rows[at][2] < rows.Length; at += 1 + rows[at][2])
        {
            var (head, entries) = (rows[at], new List<PdoEntry>());
            foreach (byte[] row in rows.AsSpan(at + 1, head[2]))
            {
                entries.Add(new PdoEntry(new ObjectAddress(Word(row, 0), row[2]), row[5]));
                entryNames.TryAdd(entries[^1].Object, row[3]);
            }

            pdos.Add(new Pdo(Word(head, 0), isOutput, head[3] < MostManagers ? head[3] : null, entries));
        }
    }
}
