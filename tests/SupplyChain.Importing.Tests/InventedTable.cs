using System.Globalization;
using SupplyChain.Model.Networks;

namespace SupplyChain.Importing.Tests;

/// <summary>What makes a table's sums hold for a wrong reading too.</summary>
public enum Twist
{
    None,

    /// <summary>Uses include imports, and output (P.1), imports (P.7) and total supply stand under the square.</summary>
    SupplyBelow,

    /// <summary>Each product's imported uses follow the domestic ones, under another prefix.</summary>
    ImportedRows,

    /// <summary>Rows and columns are sorted by their labels, so totals and margins stand among the firms.</summary>
    Sorted,
}

/// <summary>A known economy, written out in a random layout under labels that mean nothing in any language.</summary>
internal sealed class InventedTable
{
    private readonly Random _random;
    private readonly int _firms;
    private readonly Twist _twist;

    /// <param name="isRounded">Whether each cell is rounded on its own, so that no total is exact.</param>
    public InventedTable(int seed, Twist twist, bool isRounded)
    {
        (_random, _twist, Rounding) = (new(seed), twist, isRounded ? 1 : 0);
        _firms = Chance(0.8) ? _random.Next(2, 12) : _random.Next(12, 30);
        double density = Chance(0.5) ? 1 : 0.6;
        double[][] uses = [.. Each(_ => Each(_ => Chance(density) ? Amount(100) : 0))];
        bool hasCosts = Chance(0.7),
            hasOutputRow = Chance(0.6) || twist != Twist.None,
            hasOutputColumn = Chance(0.6) || twist == Twist.Sorted,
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
        double[] imports =
            twist == Twist.SupplyBelow || (twist == Twist.None && Chance(0.25))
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
        if (imports.Sum() > 0 && twist == Twist.None)
            right.Add(hasOutputRow && hasOutputColumn && Chance(0.5) ? imports : Each(firm => -imports[firm]));
        if (hasOutputColumn)
            right.Add(twist == Twist.SupplyBelow ? all : Output);

        // An imported row has uses, and a last column that takes them off again, so that it balances with no output.
        double[][] abroad = twist == Twist.ImportedRows ? Each(_ => Each(_ => Amount(10))) : [];
        double[] purchases = Each(firm => uses.Concat(abroad).Sum(row => row[firm])),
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
        (int column, int row) = (_firms + right.Count - 1, _firms + below.Count - 1);
        if (twist == Twist.SupplyBelow)
            below.AddRange([imports, all]);
        if (hasOutputRow && Chance(0.2))
            below.Add(Each(_ => Amount(50)));

        double?[][] body =
        [
            .. Each(firm => (double?[])[.. uses[firm], .. right.Select(column => column[firm])]),
            .. abroad.Select(row =>
                (double?[])[.. row, .. right.Select((_, place) => place == 0 ? row.Sum() * (hasSubtotals ? 1 : -1) : 0)]
            ),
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
        Text = Write(body, row, column);
    }

    public string Text { get; }

    private double[] Output { get; }

    private double[][] Flows { get; }

    /// <summary>How far a cell may be from the truth.</summary>
    private double Rounding { get; set; }

    /// <summary>The firms, in the order of their rows.</summary>
    private int[] Order { get; set; } = [];

    /// <summary>Whether the rows and columns have the same labels, which name no margin.</summary>
    public bool IsLabelled { get; private set; }

    /// <summary>Whether a network is this economy, as far as rounding lets it be.</summary>
    public bool Is(SupplyNetwork network)
    {
        if (network.Firms != _firms || network.FinalDemand is null)
            return false;
        double[][] flows = Each(_ => new double[_firms]);
        foreach (var (link, flow) in network.Links.Zip(network.Flows!))
            flows[Order[link.Supplier]][Order[link.Customer]] = flow;
        return Order
            .Index()
            .All(firm =>
                Math.Abs(flows[firm.Item].Sum() + network.FinalDemand[firm.Index] - Output[firm.Item])
                    <= 1e-6 + (_firms + 6) * Rounding / 2
                && flows[firm.Item].Zip(Flows[firm.Item]).All(flow => Math.Abs(flow.First - flow.Second) <= 1e-6 + 3 * Rounding)
            );
    }

    private string Write(double?[][] body, int outputRow, int outputColumn)
    {
        int style =
            _twist == Twist.Sorted ? 0
            : _twist == Twist.ImportedRows ? 1
            : _random.Next(5);
        string[] rows =
        [
            .. Enumerable
                .Range(0, body.Length)
                .Select(line =>
                    style == 3 ? $"R{line + 1}"
                    : style == 4 ? $"{line + 1}"
                    : Word()
                ),
        ];
        string[] columns =
        [
            .. Enumerable
                .Range(0, body[0].Length)
                .Select(line =>
                    style == 3 ? $"C{line + 1}"
                    : style == 4 ? $"{line + 1}"
                    : line >= _firms || style == 2 ? Word()
                    : style == 1 ? $"X_{rows[line]}"
                    : rows[line]
                ),
        ];
        IsLabelled = style == 0 && _twist != Twist.Sorted;
        int[] order = [.. Enumerable.Range(0, columns.Length)],
            down = [.. Enumerable.Range(0, rows.Length)];
        if (_twist == Twist.SupplyBelow)
            (rows[outputRow], rows[outputRow + 1]) = ("P.1", "P.7");
        for (int firm = 0; _twist == Twist.ImportedRows && firm < _firms; firm++)
            (rows[firm], rows[_firms + firm]) = ($"DOM_{rows[firm]}", $"IMP_{rows[firm]}");
        if (_twist == Twist.Sorted)
        {
            columns[outputColumn] = rows[outputRow];
            order = [.. order.OrderBy(column => columns[column], StringComparer.Ordinal)];
            down = [.. down.OrderBy(row => rows[row], StringComparer.Ordinal)];
        }
        else if (style == 0 && Chance(0.3))
            _random.Shuffle(order.AsSpan(0, _firms));

        char separator = ",;\t"[_random.Next(3)];
        var (zero, corner, unit) = (Pick("0", "0", "", "-", "...", "."), Pick("", "", "0", "..."), Chance(0.5) ? 1 : 10);
        bool hasComma = separator == ';' && Chance(0.5),
            hasNames = Chance(0.4),
            hasNumbers = style < 3 && Chance(0.2);
        double factor = Rounding > 0 ? 0.73 : 1;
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
        Order = [.. down.Where(row => row < _firms)];
        foreach (var (place, line) in down.Index())
            lines.Add([
                .. hasNumbers ? [$"{place + 1}"] : Array.Empty<string>(),
                rows[line],
                .. hasNames ? [$"{Word()} {Word()}"] : Array.Empty<string>(),
                .. order.Select(column => Show(body[line][column])),
            ]);
        if (Chance(0.3))
            lines.Add([$"{Word()}: {Word()}"]);
        Scale(factor / unit);
        return string.Join('\n', lines.Select(line => string.Join(separator, line)));

        string[] Header(Func<int, string> name) => [.. Enumerable.Repeat("", lead), .. order.Select((_, place) => name(place))];

        string Show(double? amount) =>
            amount is null ? corner
            : amount == 0 ? zero
            : (Math.Round(amount.Value * factor) / unit)
                .ToString(CultureInfo.InvariantCulture)
                .Replace('.', hasComma ? ',' : '.');
    }

    private void Scale(double factor)
    {
        Rounding *= factor;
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
