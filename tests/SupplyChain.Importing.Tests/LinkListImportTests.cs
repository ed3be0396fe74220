using System.Text;
using static SupplyChain.Importing.Tests.NetworkFiles;

namespace SupplyChain.Importing.Tests;

public class LinkListImportTests
{
    private const string Header = "supplier,customer,flow\n";
    private const string Clean = Header + "Müller,007,1234.5\n007,households,20\n";
    private const string Expected = "Müller>007:1234.5 Müller:0 007:20";

    [Theory]
    [InlineData(Clean)]
    [InlineData("# Our suppliers\n# from to weight\nMüller 007 1234.5\n007   households 20")]
    [InlineData(Header + "Müller,=\"007\",1234.5\n007,households,20")]
    [InlineData("supplier;customer;flow\r\nMüller;007;1.234,5\r\n007;Households;20")]
    [InlineData("From\tTo\tWeight\rMüller\t007\t1\u00A0234,5\r007\thouseholds\t2e1\r")]
    [InlineData("Value (M€), BUYER ,note,Source\n\"1,234.50\",007,\"a, b\",Müller\n\n,,,\n20,households,,007\n")]
    [InlineData(
        "Suppliers, \"2024\"\nFrom,2020,To,2021\n\nSupplier name,customer_id,flow\nMüller,007,1234.5\r\n"
            + "007,households,20\nTotal,,1254.5\nSource: us"
    )]
    [InlineData("sep=;\nsupplier;customer;flow;\nMu\u0308ller;007;€1'234.5;\n007;households;€20;\n")]
    [InlineData(
        "\"supplier\", \"customer\", \"flow\"\n\"Müller\", \"007\", \"1234.5\"\nsupplier,customer,flow\n007, households, 20\n"
    )]
    public void A_list_reads_the_same_however_it_was_saved(string file)
    {
        var imported = Import(file);
        Assert.Equal(Expected, Show(imported.Network));
        Assert.Empty(imported.Warnings);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void The_encoding_is_detected(string name, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] file = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Clean)];
        Assert.Equal(Expected, Show(NetworkImporter.Import(file).Network));
    }

    [Theory]
    [InlineData("windows-1252", "Müller", "Müller")]
    [InlineData("macintosh", "Müller", "MŸller")]
    [InlineData("windows-1250", "Plzeň", "Plzeò")]
    public void An_assumed_code_page_is_shown_on_a_label(string name, string label, string read)
    {
        byte[] file = CodePagesEncodingProvider.Instance.GetEncoding(name)!.GetBytes($"from,to\nA,{label}\n");
        Assert.Contains($"'{read}'", Assert.Single(NetworkImporter.Import(file).Warnings));
        var named = NetworkImporter.Import(file, new ImportOptions().With("encoding", name));
        Assert.Equal($"A>{label}", Show(named.Network));
        Assert.Empty(named.Warnings);
    }

    [Fact]
    public void An_assumed_code_page_that_touches_no_label_needs_no_warning() =>
        Assert.Empty(NetworkImporter.Import(Encoding.Latin1.GetBytes("from,to,note\nA,B,café\n")).Warnings);

    [Fact]
    public void Another_code_page_must_be_named()
    {
        byte[] file = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("from,to\nЗавод,Склад\n");
        var fault = Assert.Single(Assert.Throws<NetworkImportException>(() => NetworkImporter.Import(file)).Faults);
        Assert.Equal((2, "encoding"), (fault.Row, fault.Option));
        Assert.Equal(
            "Завод>Склад",
            Show(NetworkImporter.Import(file, new ImportOptions().With("encoding", "windows-1251")).Network)
        );
    }

    [Theory]
    [InlineData("A,B,1\n\n\nB,C,-2", 5, 3, "negative")]
    [InlineData("A,B,(2)", 2, 3, "negative")]
    [InlineData("A,B,NaN", 2, 3, "not a number")]
    [InlineData("A,B,12%", 2, 3, "not a number")]
    [InlineData("A,B,1e999", 2, 3, "out of range")]
    [InlineData("A,B,", 2, 3, "flow is missing")]
    [InlineData("A,B,1,5", 2, 4, "more values than the header")]
    [InlineData("A,B,1.5\nB,C,\"1,5\"", 3, 3, "'1.5' in row 2")]
    [InlineData("A,B,\"1,234\"", 2, 3, "decimalMark")]
    [InlineData("A,B,$1\nB,C,€1", 3, 3, "another currency")]
    [InlineData("households,B,1", 2, 1, "cannot be a supplier")]
    [InlineData("A\0,B,1", 2, 1, "control character")]
    [InlineData("A,#N/A,1", 2, 2, "spreadsheet error")]
    [InlineData("A,B,1\n\"B,C,1\nC,D,1\n", 3, null, "quotation mark")]
    public void A_fault_names_its_row_its_column_and_its_cause(string rows, int row, int? column, string cause)
    {
        var fault = Assert.Single(Refusal(Header + rows).Faults);
        Assert.Equal((row, column), (fault.Row, fault.Column));
        Assert.Contains(cause, fault.Cause);
    }

    [Fact]
    public void A_quote_left_open_in_an_unused_column_does_not_swallow_the_rows_after_it() =>
        Assert.Equal(2, Assert.Single(Refusal("from,to,note\nA,B,\"big\nB,C,\nC,D,\n").Faults).Row);

    [Theory]
    [InlineData("", "empty")]
    [InlineData(Header, "no links")]
    [InlineData("Lieferant,Kunde,Umsatz\nA,B,10\nB,C,5\n", "No header")]
    [InlineData("Kunde,Lieferant\nA,B\nB,C\n", "No header")]
    [InlineData("A,B,10,3\nB,C,5,4\n", "No header")]
    [InlineData("from,to,weight,value\nA,B,1,2\n", "flowColumn")]
    [InlineData(Header + "A,B,0\n", "Every amount")]
    public void A_file_that_gives_no_network_is_refused_with_the_cause(string file, string cause) =>
        Assert.Contains(cause, Refusal(file).Message);

    [Fact]
    public void A_mark_that_could_be_either_is_settled_by_another_number_or_by_the_option()
    {
        const string file = "from;to;flow\nA;B;1.234\n";
        Assert.Equal("decimalMark", Assert.Single(Refusal(file).Faults).Option);
        Assert.Equal("A>B:1234", Show(Import(file, new() { DecimalMark = DecimalMark.Comma }).Network));
        Assert.Equal("A>B:1.234", Show(Import(file, new() { DecimalMark = DecimalMark.Point }).Network));
        Assert.Equal("A>B:1234 B>A:0.5", Show(Import(file + "B;A;0,5").Network));
        Assert.Equal("A>B:1.234 B>A:0.125", Show(Import(file + "B;A;0.125").Network));
    }

    [Fact]
    public void Columns_with_other_names_can_be_chosen()
    {
        const string file = "Lieferant,Kunde,Umsatz\nA,B,3\n";
        var named = new ImportOptions().With("supplierColumn", "lieferant").With("customerColumn", "Kunde");
        Assert.Contains("'Umsatz'", Assert.Single(Import(file, named).Warnings));
        Assert.Equal("A>B:3", Show(Import(file, named.With("flowColumn", "Umsatz")).Network));
    }

    [Theory]
    [InlineData(Header + "A,B,1\nA,B,2\nB,households,4", "A>B:3 A:0 B:4", "row 3")]
    [InlineData("from,to\nA,B\nA,B\nB,B", "A>B B>B", "counted once")]
    [InlineData("from,to\nA,B\n,A\nB,", "A>B", "2 rows, from row 3")]
    [InlineData("A,B,10\nB,households,5", "A>B:10 A:0 B:5", "no header")]
    [InlineData("% made up\n# 3 nodes\n1  2\n2\t3 \n# end", "1>2 2>3", "no header")]
    [InlineData("from,to\nAcme,ACME", "Acme>ACME", "separate firms")]
    [InlineData(Header + "A,B,1", "A>B:1", "no final demand")]
    [InlineData(Header + "A,B,1\nA,households,-3\nB,households,4", "A>B:1 A:0 B:4", "Negative final demand")]
    [InlineData(Header + "A,Idle,1\nA,B,2\nB,households,4", "A>B:2 A:1 B:4", "'Idle'")]
    [InlineData(Header + "A,B,0\nA,households,1\nB,households,4", "A:1 B:4", "flow of 0")]
    public void What_is_changed_gets_a_warning(string file, string network, string warning)
    {
        var imported = Import(file);
        Assert.Equal(network, Show(imported.Network));
        Assert.Contains(warning, Assert.Single(imported.Warnings));
    }

    [Fact]
    public void A_link_below_the_critical_share_becomes_final_demand()
    {
        var imported = Import(Header + "A,C,10\nB,C,9\nC,households,100", new() { CriticalShare = 0.1 });
        Assert.Equal("A>C:10 A:0 C:100 B:9", Show(imported.Network));
    }

    [Theory]
    [InlineData("from,to\nA,B", 0.1)]
    [InlineData(Clean, 1.5)]
    [InlineData(Clean, double.NaN)]
    public void A_critical_share_that_cannot_apply_is_refused(string file, double share) =>
        Assert.Equal("criticalShare", Assert.Single(Refusal(file, new() { CriticalShare = share }).Faults).Option);

    [Fact]
    public void A_file_at_the_limits_is_read_and_one_past_any_of_them_is_not()
    {
        const string file = "from,to\nA,B\nB,C\n";
        var limits = new ImportLimits
        {
            MaxLinks = 2,
            MaxFirms = 3,
            MaxFileBytes = file.Length,
        };
        Assert.Equal(2, Import(file, limits: limits).Network.Links.Count);
        Assert.All(
            [limits with { MaxLinks = 1 }, limits with { MaxFirms = 2 }, limits with { MaxFileBytes = file.Length - 1 }],
            lower => Assert.True(Refusal(file, limits: lower).TooLarge)
        );
    }

    [Fact]
    public void A_file_full_of_faults_reports_only_the_first_ones() =>
        Assert.Equal(21, Refusal(Header + string.Concat(Enumerable.Repeat("A,B,x\n", 1000))).Faults.Count);
}
