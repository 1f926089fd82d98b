using MiniExcelLibs;
using Stressloop.Config;
using Stressloop.Harness;
using Stressloop.Launch.Specimens;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

public sealed class BatchListTests
{
    [Theory]
    [InlineData("id,length_mm,rate_per_s\n007,14.5,0.1\n\"a,b\",,1\n")]
    [InlineData("\uFEFFsep=;\r\nID;Length (mm);Rate per s;Note;\r\n007;14,5;0,1;dull;\r\n;;;;\r\na,b;;1\r\n")]
    [InlineData("id\tlength_mm\trate_per_s\n007\t14,5\t1e-1\na,b\t\t1")]
    [InlineData(null)]
    public void A_list_reads_the_same_however_it_was_saved(string? text)
    {
        using var scratch = new Scratch();
        string path = text is null ? scratch.PathOf("monday.xlsx") : scratch.Write("monday.csv", text);
        if (text is null)
            MiniExcel.SaveAs(
                path, new[]
                {
                    new { id = "007", length_mm = (double?)14.5, rate_per_s = 0.1 },
                    new { id = "a,b", length_mm = (double?)null, rate_per_s = 1.0 },
                });

        var configs = BatchList.Read(path).Rows.Select(row => SpecimenOrder.Apply(RigConfig.Parse(UntestedAlloy.Text, "rig.toml"), row.Order));
        Assert.Equal(
            [("007", "monday", 14.5, 0.1), ("a,b", "monday", 15, 1)],
            configs.Select(config => (config.Label.Id, config.Label.Batch, config.Specimen.LengthMm, config.Recipe!.Steps![2].StrainRatePerS)));
    }

    [Theory]
    [InlineData("id,height\na,1", "list.csv:1: height: is not a column")]
    [InlineData("id,length_mm\na,14,5", "list.csv:2: has a cell under no heading")]
    [InlineData("id;temperature_c\na;1.100", "thousands")]
    [InlineData("id,length_mm\na,15\nb,15 mm", "list.csv:3: length_mm: is `15 mm`")]
    [InlineData("id,length_mm\n,15", "id: is missing")]
    [InlineData("id,id\na,b", "two columns")]
    [InlineData("id\n", "needs a row of headings")]
    [InlineData("id\n\"a", "quote")]
    public void A_doubtful_list_is_refused_with_its_place(string text, string cause)
    {
        using var scratch = new Scratch();
        Assert.Contains(cause, Assert.Throws<InputException>(() => BatchList.Read(scratch.Write("list.csv", text))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_repeated_id_takes_a_result_for_each_row()
    {
        var list = new BatchList("b", [new("a", "1"), new("b", "2"), new("a", "3")]);
        Assert.Equal(["1", "1", "3", null], new string[][] { [], ["b"], ["b", "a"], ["a", "a", "b"] }.Select(done => list.Next(done)?.Order));
    }
}
