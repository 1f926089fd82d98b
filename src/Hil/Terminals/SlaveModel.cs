using System.Text;

namespace Stressloop.Hil.Terminals;

/// <summary>A PDO of a model. Its entries are as a mapping object holds them: index, subindex and bits.</summary>
internal sealed record PdoModel(int Index, bool IsAssigned, params uint[] Entries)
{
    public bool IsOutput => Index < 0x1A00;
}

/// <summary>A kind of slave, and the EEPROM that describes it.</summary>
internal sealed record SlaveModel(string Order, uint Product, params PdoModel[] Pdos)
{
    public const int MailIn = 0x1000, MailOut = 0x1080, MailboxBytes = 128;

    public uint Vendor { get; init; } = 2;

    public bool HasFirmware { get; init; } = true;

    /// <summary>Whether the master may change the entries of its PDOs, and not only their assignment.</summary>
    public bool CanMap { get; init; }

    public bool NeedsSync0 { get; init; }

    /// <summary>The objects that the master may set: index and subindex as one number, their size, and their value after power-up.</summary>
    public (int Object, int Bytes, long Value)[] Settings { get; init; } = [];

    /// <summary>The number and the start of the sync manager for one direction.</summary>
    public (int Number, int Start) Buffer(bool isOutput) => HasFirmware ? (isOutput ? (2, 0x1100) : (3, 0x1180)) : (0, isOutput ? 0xF00 : 0x1000);

    /// <summary>No sync manager has a length, nor has one of a slave with firmware its watchdog bit: a master must work them out.</summary>
    public byte[] Eeprom()
    {
        byte[] head = new byte[0x80];
        void Put(int at, params byte[] bytes) => bytes.CopyTo(head, at);
        Put(0, HasFirmware ? [0x05, 0x0C] : [0x04, 0x01]);
        Put(14, head.Take(14).Aggregate((byte)0xFF, Crc8));
        Put(0x10, [.. BitConverter.GetBytes(Vendor), .. BitConverter.GetBytes(Product)]);
        Put(0x30, HasFirmware ? Words(MailIn, MailboxBytes, MailOut, MailboxBytes, 0x04) : []);

        byte[] Data(bool isOutput) =>
            [.. Words(Buffer(isOutput).Start, 0), (byte)(!isOutput ? 0x20 : HasFirmware ? 0x24 : 0x44), 0, 1, (byte)(isOutput ? 3 : 4)];
        byte[] managers = HasFirmware
            ? [.. Words(MailIn, MailboxBytes), 0x26, 0, 1, 1, .. Words(MailOut, MailboxBytes), 0x22, 0, 1, 2, .. Data(true), .. Data(false)]
            : [.. Pdos.Take(1).SelectMany(pdo => Data(pdo.IsOutput))];
        byte[] abilities = [0, 0, 1, 2, 0, (byte)(!HasFirmware ? 0 : CanMap ? 0x0D : 0x05), .. new byte[26]];
        return
        [
            .. head, .. Category(10, [2, .. Text(Order), .. Text($"{Order} (simulated)")]), .. Category(30, abilities), .. Category(41, managers),
            .. Category(50, Rows(isOutput: false)), .. Category(51, Rows(isOutput: true)),
            .. Category(60, NeedsSync0 ? [.. new byte[14], 0x00, 0x03, .. new byte[8]] : []), .. Enumerable.Repeat((byte)0xFF, 16),
        ];
    }

    private static byte Crc8(byte crc, byte next) =>
        (byte)Enumerable.Range(0, 8).Aggregate(crc ^ next, (sum, _) => (sum & 0x80) == 0 ? sum << 1 : (sum << 1) ^ 0x07);

    private static byte[] Words(params int[] words) => [.. words.SelectMany(word => BitConverter.GetBytes((ushort)word))];

    private static byte[] Text(string text) => [(byte)text.Length, .. Encoding.ASCII.GetBytes(text)];

    private static byte[] Category(int kind, byte[] data) =>
        data.Length == 0 ? [] : [.. Words(kind, (data.Length + 1) / 2), .. data, .. new byte[data.Length % 2]];

    private byte[] Rows(bool isOutput) =>
    [
        .. Pdos.Where(pdo => pdo.IsOutput == isOutput).SelectMany(pdo => (byte[])
        [
            .. Words(pdo.Index), (byte)pdo.Entries.Length, (byte)(pdo.IsAssigned ? Buffer(isOutput).Number : 0xFF), 0, 0, 0, 0,
            .. pdo.Entries.SelectMany(entry => (byte[])[.. Words((int)(entry >> 16)), (byte)(entry >> 8), 0, 0, (byte)entry, 0, 0]),
        ]),
    ];
}
