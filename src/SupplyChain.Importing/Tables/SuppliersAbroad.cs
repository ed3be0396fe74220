namespace SupplyChain.Importing.Tables;

/// <summary>What a table's firms sell and make, once the imports that its uses include are taken out.</summary>
/// <param name="Scales">The share of each row's flows that is domestic.</param>
/// <param name="Imports">The imports of each product that the uses include.</param>
internal sealed record DomesticUses(double[] Scales, double[] Demand, double[] Output, double[] Imports);

/// <summary>Makes firms of a table's imports. Each sells one product, and buys nothing.</summary>
/// <remarks>Imports for final use are left out. Firms would order more and take those, so that a cut by half would reach none.</remarks>
/// <param name="flows">The table's square as it is published.</param>
internal sealed class SuppliersAbroad(double[][] flows, DomesticUses home, TableFirms firms, ImportState state)
{
    private bool UsesIncludeImports => home.Imports.Sum() > 0;

    public SupplyNetwork Build(Sheet sheet, TableLayout layout, MarginRows margins)
    {
        var source = new ImportsMatrix(layout, firms.Columns, state);
        var inputs = UsesIncludeImports ? [] : margins.ImportedInputs(layout.OutputRow);
        if (state.Options["importsSquare"] is null)
            state.Options = state
                .Options.Over(source.Find(sheet, [.. firms.Labels], matrix => IsProven(matrix, inputs)) ?? new())
                .Or("importsSquare", inputs is [var row, ..] ? source.Range(row.Place, row.Place) : ImportOptions.None);
        double[][]? matrix = state.Options.IsNone("importsSquare") ? null : source.Read(sheet, state.Amounts);
        state.Log.ThrowIfFaulty();

        int count = flows.Length;
        double[][]? included = UsesIncludeImports && matrix?.Length == count ? matrix : null;
        List<double[]> sales = [.. flows.Select((_, firm) => Domestic(firm, included?[firm]))];
        var imports = matrix ?? [.. flows.Select((_, product) => InProportion(product))];
        foreach (var (product, uses) in imports.Index().Where(each => each.Item[..count].Any(amount => amount > 0)))
        {
            firms.AddAbroad(matrix?.Length == 1 ? null : product);
            sales.Add([.. uses[..count], 0]);
        }
        Report(matrix?.Length, sales[count..], imports.Sum(uses => uses[count]));
        var links = sales
            .SelectMany((row, supplier) => row[..count].Select((flow, customer) => (new Link(supplier, customer), flow)))
            .Where(link => link.flow > 0)
            .ToList();
        double[] demand = [.. sales.Select(row => row[count])];
        return new FlowNetwork(firms.Labels, demand, [.. sales.Select(row => row[..count].Sum())], state).Build(
            links,
            links.Count
        );
    }

    // A domestic table has a row of each buyer's imports. Otherwise it has each product's, and no cell's can exceed its use.
    private bool IsProven(double[][] matrix, List<MarginLine> inputs) =>
        UsesIncludeImports
            ? Sums.Agree(home.Imports, [.. matrix.Select(row => row.Sum())])
                && matrix.Zip(flows).Sum(rows => rows.First.Zip(rows.Second).Sum(cell => Math.Max(0, cell.First - cell.Second)))
                    < 0.001 * home.Imports.Sum()
            : inputs.Exists(row => row.Agrees(matrix.Aggregate(new double[flows.Length], (sum, uses) => sum.Plus(uses))));

    /// <summary>A firm's sales to each other, and last to final demand, which keeps its output as published.</summary>
    private double[] Domestic(int firm, double[]? imported)
    {
        if (imported is null)
            return [.. flows[firm].Select(flow => flow * home.Scales[firm]), home.Demand[firm]];
        double[] rest = [.. flows[firm].Zip(imported, (flow, part) => Math.Max(0, flow - part))];
        double made = Math.Max(0, home.Output[firm]),
            scale = rest.Sum() > made ? made / rest.Sum() : 1;
        return [.. rest.Select(flow => flow * scale), scale < 1 ? 0 : made - rest.Sum()];
    }

    private double[] InProportion(int product)
    {
        double[] uses = [.. flows[product].Select(flow => home.Imports[product] > 0 ? flow * (1 - home.Scales[product]) : 0)];
        return [.. uses, home.Imports[product] - uses.Sum()];
    }

    private void Report(int? rows, List<double[]> sales, double finalUse)
    {
        string place =
            state.Options["importsSquare"] + (state.Options["importsSheet"] is { } sheet ? $" of the sheet {Quote(sheet)}" : "");
        string made =
            $"Imported inputs of {Wording.Amount(sales.Sum(row => row.Sum()))} became {Count(sales.Count, "firm")} in the region Abroad, which the total output includes";
        if (finalUse > 0)
            made += $". Imports of {Wording.Amount(finalUse)} for final use are no firm's inputs, and were left out";
        if (sales.Count == 0)
            state.Log.Warn(
                "No imports were found in the table, so it has no suppliers abroad. If it has some, set the option importsSquare, importsColumns or importsRow."
            );
        else if (rows is null)
            state.Log.Warn($"{made}. No matrix of imports was found, so every buyer of a product imports the same share of it.");
        else if (rows == 1)
            state.Log.Warn(
                $"{made}. The inputs are those in {place}, which does not say of which products, so no product's imports can be struck alone."
            );
        else
            state.Log.Note($"{made}. Who buys the inputs is as in {place}.");
    }
}
