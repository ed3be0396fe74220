using System.Text;
using System.Text.Json.Nodes;
using SupplyChain.Experiments.Kinds.Calibrations;
using SupplyChain.Experiments.Requests;
using SupplyChain.Experiments.Tests.StressTests;

namespace SupplyChain.Experiments.Tests.Calibrations;

public class ObservedTableTests
{
    private static readonly Observation[] Seen = [new(5, 0, 0.9), new(5, 1, 0.755), new(29, 1, 1.05)];

    [Theory]
    [InlineData("firm,2020-03-20,2020-04-13\nPower,-10,\nSmelter,-24.5,5")]
    [InlineData(
        "Change in revenue\n\nCode;Name;20.03.2020;13.04.2020\npower;Plant;−10 %;n/a\nSMELTER;Works;-24,5 %;+5 %\nSource: a survey"
    )]
    [InlineData(",3/20/2020,4/13/2020\nPower,-0.1,:\nSmelter,-0.245,0.05")]
    [InlineData("Date\tPower\tSmelter\r\n20/03/2020\t90\t75.5\r\n13/04/2020\t\t105\r\n")]
    [InlineData(",Power,Smelter\n2020-03-20 00:00:00,0.9,0.755\n2020-04-13 00:00:00,NaN,1.05")]
    [InlineData("step,firm,output\n5,Power,0.9\n5,Smelter,0.755\n29,Smelter,1.05")]
    [InlineData("unit,sector,TIME_PERIOD,OBS_VALUE\nI,Power,2020-03-20,90\nI,Smelter,2020-03-20,75.5\nI,Smelter,2020-04-13,105")]
    [InlineData("step,Power,Smelter,Comment\n5,0.9,0.755,a bad week\n29,,1.05,better")]
    [InlineData("firm,5,29\nPower,90,-\nSmelter,75.5,105")]
    [InlineData("firm,2020-03-01,2020-03-08,2020-03-20,2020-04-13\nPower,390,410,360,\nSmelter,,2000,1510,2100")]
    public async Task A_table_is_read_as_people_keep_it(string table) =>
        Assert.Equal(Seen, (await ReadAsync(table)).Observed.OrderBy(one => (one.Step, one.Firm)));

    [Fact]
    public async Task A_file_in_another_encoding_gives_totals_by_month()
    {
        byte[] file = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("month,Total\n2020M04,80\n2020M05,95")];
        var plan = await ReadAsync(new JsonObject { ["file"] = Convert.ToBase64String(file), ["firstDay"] = "2020-03-15" });
        Assert.Equal([new(31, null, 0.8), new(61, null, 0.95)], plan.Observed);
    }

    [Fact]
    public async Task A_guess_and_the_labels_that_match_no_firm_are_named_and_a_stated_meaning_wins()
    {
        const string Table = "firm,5,9\nPower,1.5,0.5\nZeppelins,1,1";
        var (guessed, stated) = (await ReadAsync(Table), await ReadAsync(Table, "percentChange"));

        Assert.Equal([1.5, 0.5], guessed.Observed.Select(one => one.Output));
        Assert.Contains(guessed.Warnings(), warning => warning.Contains("taken for shares of normal", StringComparison.Ordinal));
        Assert.Contains(guessed.Warnings(), warning => warning.Contains("'Zeppelins'", StringComparison.Ordinal));
        Assert.Equal([1.015, 1.005], stated.Observed.Select(one => one.Output));
        Assert.DoesNotContain(stated.Warnings(), warning => warning.Contains("taken for", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("firm,stock\nPower,3", "needs dates or steps")]
    [InlineData("firm,3/4/2020,5/4/2020\nPower,-10,-5", "the day or the month first")]
    [InlineData("date,Power\n2020-03-20,-10\n2020-13-45,-5", "'2020-13-45' is no date")]
    [InlineData("firm,5\nPower,lots", "Row 2, column 2: 'lots' is no number")]
    [InlineData("firm,5\n,1\n,0.5", "matches no firm")]
    [InlineData("firm,5\nPower,-120", "−20% of normal")]
    [InlineData("firm,5\nPower,1\nSmeltor,1", "The nearest is 'Smelter'")]
    [InlineData("firm,2020-03-01\nPower,1", "no number from the first day on")]
    public async Task A_table_that_could_be_misread_is_refused_with_its_cause(string table, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InvalidRequestException>(() => ReadAsync(table))).Message);

    [Theory]
    [InlineData("week", "2020-03-14", -1)]
    [InlineData("week", "2020-03-29", 2)]
    [InlineData("month", "2021-01-01", 10)]
    [InlineData("quarter", "2020-09-30", 2)]
    public void A_date_falls_in_a_step_of_the_networks_length(string step, string date, int expected) =>
        Assert.Equal(expected, new Units(Step: step).StepsBetween(new(2020, 3, 15), DateOnly.ParseExact(date, "yyyy-MM-dd")));

    private static Task<CalibrationPlan> ReadAsync(string table, string? values = null) =>
        ReadAsync(
            new JsonObject
            {
                ["table"] = table,
                ["firstDay"] = "2020-03-15",
                ["values"] = values,
            }
        );

    private static async Task<CalibrationPlan> ReadAsync(JsonObject observed) =>
        (CalibrationPlan)
            await Bicycles.ReadAsync(
                "calibration",
                $$""" "observed": {{observed}}, "ranges": { "kappa": { "from": 1, "to": 9 } } """,
                ""
            );
}
