namespace SupplyChain.Importing.Lists;

/// <summary>Turns the rows of a list into links and final demand.</summary>
internal sealed class LinkReader(ListColumns columns, ListAttributes attributes, NetworkBuilder builder, ImportState state)
{
    private readonly ListNames _names = new(state.Log);
    private readonly ListTotals _totals = new(columns, builder, state);

    public void Read(SheetRow row)
    {
        if (_totals.NamesNoFirm(row))
            _totals.HoldBack(new(row, row[columns.Supplier].Text, row[columns.Customer].Text, Flow(row) ?? 0));
        else if (IsPlaceholder(row, columns.Supplier) || IsPlaceholder(row, columns.Customer))
            KeepFirm(row, IsPlaceholder(row, columns.Supplier) ? columns.Customer : columns.Supplier);
        else if (ReadSale(row) is { } sale && !_totals.HoldBack(sale))
            Add(sale);
    }

    public void Finish()
    {
        _totals.Settle().ForEach(Add);
        _names.Report();
    }

    private static bool IsPlaceholder(SheetRow row, int column) => ListVocabulary.Placeholder().IsMatch(row[column].Text);

    private void KeepFirm(SheetRow row, int column)
    {
        state.Log.WarnOf(row.Number, "Rows with a placeholder such as '-' or 'n.a.' gave no link: ");
        string? name = builder.HasFlows || IsPlaceholder(row, column) ? null : _names.Read(row, column);
        if (name is not null && !Vocabulary.IsHouseholds(name))
            builder.Firm(name);
    }

    private Sale? ReadSale(SheetRow row)
    {
        string? supplier = _names.Read(row, columns.Supplier),
            customer = _names.Read(row, columns.Customer);
        if (Flow(row) is not { } flow || supplier is null || customer is null)
            return null;
        if (!Vocabulary.IsHouseholds(supplier))
            return new Sale(row, supplier, Vocabulary.IsHouseholds(customer) ? null : customer, flow);
        state.Log.Fault(row, columns.Supplier, $"{Quote(supplier)} stands for final demand, and cannot be a supplier.");
        return null;
    }

    private double? Flow(SheetRow row)
    {
        if (columns.Flow is not { } column)
            return 1;
        if (!row[column].IsEmpty)
            return state.Amounts.Read(row, column);
        if (state.Options.IsBill)
        {
            state.Log.WarnOf(row.Number, "A part without a quantity was taken once, in ");
            return 1;
        }
        string ends = $"from {Quote(row[columns.Supplier].Text)} to {Quote(row[columns.Customer].Text)}";
        state.Log.Fault(row, column, $"The flow is missing {ends}.");
        return null;
    }

    private void Add(Sale sale)
    {
        var (row, supplier, customer, flow) = sale;
        if (customer is not null && flow < 0)
        {
            string what = $"The flow from {Quote(supplier)} to {Quote(customer)}",
                cell = Quote(row[columns.Flow!.Value].Text);
            state.Log.Fault(row, columns.Flow, $"{what} is negative ({cell}). A flow must be 0 or more.");
            return;
        }
        (int from, int? to, int? link) = (builder.Firm(supplier), customer is null ? null : builder.Firm(customer), null);
        if (to is null)
            builder.AddFinalDemand(from, builder.HasFlows ? flow : 0, row);
        else if (flow > 0)
            link = builder.AddLink(new(from, to.Value), attributes.ProductKey(row), flow, row);
        else
            state.Log.WarnOf(row.Number, "Links with a flow of 0 were left out: ");
        attributes.Read(row, from, to, link);
    }
}
