namespace SupplyChain.Importing.Lists;

/// <summary>Turns the rows of a list into links and final demand.</summary>
internal sealed class LinkReader(ListColumns columns, ListAttributes attributes, NetworkBuilder builder, ImportState state)
{
    private readonly ListNames _names = new(state.Log);
    private readonly ListTotals _totals = new(columns, builder, state);
    private readonly Tally _zeroFlows = new(),
        _withoutPartner = new();

    public void Read(SheetRow row)
    {
        if (_totals.NamesNoFirm(row))
        {
            _totals.HoldBack(new Sale(row, row[columns.Supplier].Text, row[columns.Customer].Text, Flow(row) ?? 0));
        }
        else if (IsPlaceholder(row, columns.Supplier) || IsPlaceholder(row, columns.Customer))
        {
            KeepFirm(row, columns.Supplier);
            KeepFirm(row, columns.Customer);
            _withoutPartner.Add(row);
        }
        else if (ReadSale(row) is { } sale && !_totals.HoldBack(sale))
        {
            Add(sale);
        }
    }

    public void Finish()
    {
        _totals.Settle().ForEach(Add);
        _names.Report();
        if (_zeroFlows.Count > 0)
            state.Log.Warn($"Links with a flow of 0 were left out: {_zeroFlows}.");
        if (_withoutPartner.Count > 0)
            state.Log.Warn($"Rows with a placeholder such as '-' or 'n.a.' gave no link: {_withoutPartner}.");
    }

    private static bool IsPlaceholder(SheetRow row, int column) => ListVocabulary.Placeholder().IsMatch(row[column].Text);

    private void KeepFirm(SheetRow row, int column)
    {
        if (
            !builder.HasFlows
            && !IsPlaceholder(row, column)
            && _names.Read(row, column) is { } name
            && !Vocabulary.IsHouseholds(name)
        )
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
        state.Log.Fault(row, columns.Supplier, $"{Wording.Quote(supplier)} stands for final demand, and cannot be a supplier.");
        return null;
    }

    private double? Flow(SheetRow row)
    {
        if (columns.Flow is not { } column || (row[column].IsEmpty && state.Options.IsBill))
            return 1;
        if (!row[column].IsEmpty)
            return state.Amounts.Read(row, column);
        state.Log.Fault(
            row,
            column,
            $"The flow is missing from {Wording.Quote(row[columns.Supplier].Text)} to {Wording.Quote(row[columns.Customer].Text)}."
        );
        return null;
    }

    private void Add(Sale sale)
    {
        var (row, supplier, customer, flow) = sale;
        if (customer is null)
        {
            builder.AddFinalDemand(builder.Firm(supplier), builder.HasFlows ? flow : 0, row);
            attributes.Read(row, builder.Firm(supplier), null, null);
        }
        else if (flow < 0)
        {
            state.Log.Fault(
                row,
                columns.Flow,
                $"The flow from {Wording.Quote(supplier)} to {Wording.Quote(customer)} is negative ({Wording.Quote(row[columns.Flow!.Value].Text)}). A flow must be 0 or more."
            );
        }
        else
        {
            var (from, to) = (builder.Firm(supplier), builder.Firm(customer));
            attributes.Read(
                row,
                from,
                to,
                flow > 0 ? builder.AddLink(new(from, to), attributes.ProductKey(row), flow, row) : null
            );
            if (flow == 0)
                _zeroFlows.Add(row);
        }
    }
}
