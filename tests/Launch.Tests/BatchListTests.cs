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
    [InlineData("Hot compression, week 12, press 2\n\nid;length_mm;rate_per_s;heat no.\n007;14,5;0,1;H1\na,b;;1;\nTotal;14,5;1,1\n")]
    [InlineData("```csv\nid,length_mm,rate_per_s\n007,14.5,0.1\n\"a,b\",,1\n```\n")]
    [InlineData("~~~\nlength_mm;id;rate_per_s\n14,5;007;0,1\n;a,b;1\n~~~")]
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

        var configs = BatchList.Read(path).Rows.Select(row => SpecimenOrder.Apply(RigConfig.Parse(UntestedAlloy.Text, "rig.toml"), row.OrderIn("monday")));
        Assert.Equal(
            [("007", "monday", 14.5, 0.1), ("a,b", "monday", 15, 1)],
            configs.Select(config => (config.Label.Id, config.Label.Batch, config.Specimen.LengthMm, config.Recipe!.Steps![2].StrainRatePerS)));
    }

    [Theory]
    [InlineData("id,height\na,1", "list.csv:1: height: may mean `length_mm`")]
    [InlineData("id,lenght_mm\na,1", "may mean `length_mm`")]
    [InlineData("id,Temp (°C)\na,1", "may mean `temperature_c`")]
    [InlineData("id,T [K]\na,1", "may mean `temperature_c`")]
    [InlineData("id,Strain rate\na,1", "may mean `rate_per_s`")]
    [InlineData("id,length_mm,d0\na,1,2", "may mean `diameter_mm`")]
    [InlineData("name,length_mm\na,1", "id: is missing")]
    [InlineData("id,length_mm\na,14,5", "list.csv:2: has a cell under no heading")]
    [InlineData("id;temperature_c\na;1.100", "thousands")]
    [InlineData("id,length_mm\na,15\nb,15 mm", "list.csv:3: length_mm: is `15 mm`")]
    [InlineData("id,length_mm\n,15", "id: is missing")]
    [InlineData("id,length_mm\na,15\n\nExported on 2 May", "list.csv:4: id: reads like a remark")]
    [InlineData("id,length_mm\na,15\nb\n# two more to come,", "list.csv:4: id: reads like a remark")]
    [InlineData("id,id\na,b", "two columns")]
    [InlineData("id\n", "needs a row of headings")]
    [InlineData("id\n\"a", "quote")]
    public void A_doubtful_list_is_refused_with_its_place(string text, string cause)
    {
        using var scratch = new Scratch();
        Assert.Contains(cause, Assert.Throws<InputException>(() => BatchList.Read(scratch.Write("list.csv", text))).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(" \n", "hit.toml: is empty")]
    [InlineData("rate_per_s = 1\n```\n", "hit.toml:2: is a fence of Markdown")]
    public void A_file_that_a_list_names_is_refused_if_it_was_saved_or_pasted_badly(string text, string cause)
    {
        using var scratch = new Scratch();
        scratch.Write("hit.toml", text);
        string list = scratch.Write("list.csv", "id,recipe\na,hit.toml");
        Assert.Contains(cause, Assert.Throws<InputException>(() => BatchList.Read(list)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_users_own_columns_reach_the_config()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("a.csv", "id,length_mm,Final length (mm),heat no.,Date,Operator,#\nK-1,15,9,H4471,1 May,\"A \"\"B\"\"\",1");
        var row = BatchList.Read(path).Rows[0];
        Assert.Equal(
            new Dictionary<string, string> { ["Final length (mm)"] = "9", ["heat no."] = "H4471", ["Date"] = "1 May", ["Operator"] = "A \"B\"", ["#"] = "1" },
            SpecimenOrder.Apply(RigConfig.Parse(UntestedAlloy.Text, "rig.toml"), row.OrderIn("a")).Label.Notes!.ToDictionary());
    }

    [Fact]
    public void A_workbooks_text_can_be_as_doubtful_as_any_and_its_number_cannot()
    {
        using var scratch = new Scratch();
        MiniExcel.SaveAs(scratch.PathOf("number.xlsx"), new[] { new { id = "a", length_mm = 15.021 } });
        MiniExcel.SaveAs(scratch.PathOf("text.xlsx"), new[] { new { id = "a", temperature_c = "1,000" } });
        Assert.Equal(15.021, BatchList.Read(scratch.PathOf("number.xlsx")).Rows[0].Figures["length_mm"]);
        Assert.Contains("thousands", Assert.Throws<InputException>(() => BatchList.Read(scratch.PathOf("text.xlsx"))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_workbook_is_read_as_it_is_seen()
    {
        static BatchList Read(string name) => BatchList.Read(Repo.PathOf($"tests/Launch.Tests/lists/{name}.xlsx"));
        Assert.Equal([(8, 1000), (8, 1000), (8, 1000)], Read("merged").Rows.Select(row => (row.Figures["diameter_mm"], row.Figures["temperature_c"])));
        Assert.Equal("NEW", Assert.Single(Read("hidden").Rows).Id);
        Assert.Contains(":2: diameter_mm: is a formula", Assert.Throws<InputException>(() => Read("formula")).Message, StringComparison.Ordinal);
    }
}
