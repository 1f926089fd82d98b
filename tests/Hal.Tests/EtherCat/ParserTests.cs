using CsCheck;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Hil.Terminals;

namespace Stressloop.Hal.Tests.EtherCat;

public sealed class ParserTests
{
    private const string Seed = "0000aVt1a2e1";

    private static readonly Gen<(int At, byte Value)[]> Damage = Gen.Select(Gen.Int[0, 9999], Gen.Byte).Array[0, 8];

    internal static Eeprom EepromOf(byte[] image) => new((at, count) => [.. Enumerable.Range(at, count).Select(each => image[each % image.Length])]);

    [Fact]
    public void A_damaged_eeprom_is_read_without_failing() => Damage.Sample(
        damage =>
        {
            var eeprom = EepromOf(Damaged(new Bridge().Model.Eeprom(), damage));
            Assert.DoesNotContain(eeprom.Name, char.IsControl);
            Assert.All(eeprom.Mailboxes, mailbox => Assert.InRange(mailbox.Length, 16, 1486));
        },
        seed: Seed, iter: 300);

    [Fact]
    public void A_damaged_letter_gives_no_more_data_than_it_holds() => Damage.Sample(
        damage =>
        {
            byte[] letter = Damaged([12, 0, 0, 0, 0, 0x13, 0, 0x30, 0x41, 0x08, 0x10, 0, 2, 0, 0, 0, 69, 76, 0xA5, 0xA5], damage);
            Assert.InRange(new Sdo(new ObjectAddress(0x1008)).ReadReply(letter)?.Data.Length ?? 0, 0, 4);
        },
        seed: Seed, iter: 2000);

    [Theory]
    [InlineData("0A0000000013 0010 1023 01 0000000000", null)]
    [InlineData("0A0000000013 0030 4B 0060 12 34120000", null)]
    [InlineData("0A0000000013 0030 60 0060 11 00000000", null)]
    [InlineData("0A0000000013 0030 4B 0060 11 3412A5A5", "3412")]
    [InlineData("0A0000000013 0020 80 0060 11 11000906", "it has no such object (SDO abort code 0x06090011)")]
    public void Only_the_answer_to_a_request_is_taken_for_it(string letter, string? expected)
    {
        var reply = new Sdo(new ObjectAddress(0x6000, 0x11)).ReadReply(Convert.FromHexString(letter.Replace(" ", "", StringComparison.Ordinal)));

        Assert.Equal(expected, reply is null ? null : reply.IsRefusal ? reply.Reason : Convert.ToHexString(reply.Data));
    }

    [Fact]
    public void An_object_at_any_bit_is_written_and_read_without_touching_its_neighbours() =>
        Gen.Select(Gen.Int[0, 200], Gen.Int[1, 32], Gen.UInt).Sample(
            (at, bits, value) =>
            {
                byte[] image = [.. Enumerable.Repeat((byte)0xFF, 40)];
                var tap = Tap.Output(new ObjectAddress(0x7000), bits, Need.Required);
                tap.MapTo(at);

                tap.Set(image, value);

                var all = new System.Collections.BitArray(image);
                Assert.All(Enumerable.Range(0, all.Count), bit => Assert.Equal(bit < at || bit >= at + bits || ((value >> (bit - at)) & 1) != 0, all[bit]));
                Assert.Equal((uint)(value & ((1L << bits) - 1)), tap.Get(image));
            },
            seed: Seed, iter: 100);

    private static byte[] Damaged(byte[] bytes, (int At, byte Value)[] damage)
    {
        foreach (var (at, value) in damage)
            bytes[at % bytes.Length] = value;
        return bytes;
    }
}
