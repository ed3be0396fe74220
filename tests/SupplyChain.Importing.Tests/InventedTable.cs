using System.Globalization;

namespace SupplyChain.Importing.Tests;

/// <summary>A known economy, written out in a random layout under labels that mean nothing in any language.</summary>
internal sealed class InventedTable
{
    private readonly Random _random;
    private readonly int _firms;

    public InventedTable(int seed)
    {
        _random = new(seed);
        _firms = Chance(0.8) ? _random.Next(2, 12) : _random.Next(12, 30);
        double density = Chance(0.5) ? 1 : 0.6;
        double[][] uses = [.. Each(_ => Each(_ => Chance(density) ? Amount(100) : 0))];
        bool hasCosts = Chance(0.7),
            hasOutputRow = Chance(0.6),
            hasOutputColumn = Chance(0.6),
            hasSubtotals = Chance(0.5);

        // Columns of the margin, each with an amount for every firm.
        var demand = Enumerable
            .Range(0, _random.Next(1, 6))
            .Select(part =>
                Each(_ =>
                    part == 0 ? 50 * _firms + Amount(100 * _firms)
                    : Chance(0.8) ? Amount(300)
                    : 0
                )
            )
            .ToList();
        double[] sales = Each(firm => uses[firm].Sum()),
            all = Sum([sales, .. demand]);
        double[] imports = Chance(0.25)
            ? Each(firm => Math.Round(all[firm] * (0.1 + 0.3 * _random.NextDouble())))
            : Each(_ => 0.0);
        Output = Each(firm => all[firm] - imports[firm]);
        Flows = Each(firm => Array.ConvertAll(uses[firm], flow => flow * Output[firm] / all[firm]));

        List<double[]> right = [.. hasSubtotals ? [sales] : Array.Empty<double[]>()];
        foreach (var (place, part) in demand.Index())
        {
            right.Add(part);
            if (place == 1 && _firms > 2 && Chance(0.4))
                right.Add(Sum(demand[..2]));
            // Only a total can show that a column is a part of another.
            if (place == 0 && hasOutputColumn && _firms > 4 && Chance(0.2))
                right.Add(Each(firm => Math.Round(part[firm] * _random.NextDouble())));
        }
        if (hasSubtotals && demand.Count > 2 && Chance(0.6))
            right.Add(Sum(demand));
        if (imports.Sum() > 0)
            right.Add(hasOutputRow && hasOutputColumn && Chance(0.5) ? imports : Each(firm => -imports[firm]));
        if (hasOutputColumn)
            right.Add(Output);

        double[] purchases = Each(firm => uses.Sum(row => row[firm])),
            bought = Each(_ => Amount(80)),
            wages = Each(_ => Amount(30 * _firms));
        List<double[]> below = [.. hasSubtotals ? [purchases] : Array.Empty<double[]>()];
        bool sellsToDemand = hasCosts && Chance(0.5);
        int importsRow = sellsToDemand ? below.Count : -1;
        if (hasCosts)
            below.AddRange(
                Chance(0.3) && !sellsToDemand
                    ? [Each(firm => Output[firm] - purchases[firm])]
                    : [bought, wages, Each(firm => Output[firm] - purchases[firm] - bought[firm] - wages[firm])]
            );
        if (hasOutputRow)
            below.Add(Output);
        if (hasOutputRow && Chance(0.2))
            below.Add(Each(_ => Amount(50)));

        double?[][] body =
        [
            .. Each(firm => (double?[])[.. uses[firm], .. right.Select(column => column[firm])]),
            .. below.Select(
                (row, place) =>
                    (double?[])
                        [
                            .. row,
                            .. right.Select(column =>
                                place == 0 && hasSubtotals ? column.Sum()
                                : place == importsRow ? Amount(200)
                                : (double?)null
                            ),
                        ]
            ),
        ];
        Text = Write(body, right.Count, below.Count);
    }

    public string Text { get; }

    public double[] Output { get; }

    public double[][] Flows { get; }

    /// <summary>Whether the rows and columns have the same labels, which name no margin.</summary>
    public bool IsLabelled { get; private set; }

    private string Write(double?[][] body, int right, int below)
    {
        int style = _random.Next(5);
        string[] rows =
        [
            .. Enumerable
                .Range(0, _firms + below)
                .Select(line =>
                    style == 3 ? $"R{line + 1}"
                    : style == 4 ? $"{line + 1}"
                    : Word()
                ),
        ];
        string[] columns =
        [
            .. Enumerable
                .Range(0, _firms + right)
                .Select(line =>
                    style == 3 ? $"C{line + 1}"
                    : style == 4 ? $"{line + 1}"
                    : line >= _firms || style == 2 ? Word()
                    : style == 1 ? $"X_{rows[line]}"
                    : rows[line]
                ),
        ];
        IsLabelled = style == 0;
        int[] order = [.. Enumerable.Range(0, columns.Length)];
        if (style == 0 && Chance(0.3))
            _random.Shuffle(order.AsSpan(0, _firms));

        char separator = ",;\t"[_random.Next(3)];
        var (zero, corner, unit) = (Pick("0", "0", "", "-", "...", "."), Pick("", "", "0", "..."), Chance(0.5) ? 1 : 10);
        bool hasComma = separator == ';' && Chance(0.5),
            hasNames = Chance(0.4),
            hasNumbers = style < 3 && Chance(0.2);
        int lead = 1 + (hasNames ? 1 : 0) + (hasNumbers ? 1 : 0);
        List<IEnumerable<string>> lines =
        [
            .. Enumerable.Range(0, _random.Next(3)).Select(_ => (string[])[$"{Word()} {Word()} 2031"]),
        ];
        if (hasNumbers)
            lines.Add(Header(place => $"{place + 1}"));
        lines.Add(Header(place => columns[order[place]]));
        if (Chance(0.3))
            lines.Add(Header(_ => $"{Word()} {Word()}"));
        foreach (var (line, amounts) in body.Index())
            lines.Add([
                .. hasNumbers ? [$"{line + 1}"] : Array.Empty<string>(),
                rows[line],
                .. hasNames ? [$"{Word()} {Word()}"] : Array.Empty<string>(),
                .. order.Select(column => Show(amounts[column])),
            ]);
        if (Chance(0.3))
            lines.Add([$"{Word()}: {Word()}"]);
        Scale(1.0 / unit);
        return string.Join('\n', lines.Select(line => string.Join(separator, line)));

        string[] Header(Func<int, string> name) => [.. Enumerable.Repeat("", lead), .. order.Select((_, place) => name(place))];

        string Show(double? amount) =>
            amount is null ? corner
            : amount == 0 ? zero
            : (amount.Value / unit).ToString(CultureInfo.InvariantCulture).Replace('.', hasComma ? ',' : '.');
    }

    private void Scale(double factor)
    {
        foreach (double[] amounts in Flows.Append(Output))
            for (int firm = 0; firm < _firms; firm++)
                amounts[firm] *= factor;
    }

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private double Amount(int most) => Math.Ceiling(most * Math.Pow(_random.NextDouble(), 2));

    private string Word() =>
        string.Concat(
            Enumerable
                .Range(0, _random.Next(3, 6))
                .Select(_ => $"{"бгджзклмнпрстфх"[_random.Next(15)]}{"аеиоуя"[_random.Next(6)]}")
        );

    private T[] Each<T>(Func<int, T> ofFirm) => [.. Enumerable.Range(0, _firms).Select(ofFirm)];

    private double[] Sum(List<double[]> columns) => Each(firm => columns.Sum(column => column[firm]));
}
