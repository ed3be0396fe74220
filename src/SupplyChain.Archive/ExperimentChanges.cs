using SupplyChain.Experiments.Networks;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Archive;

public sealed record ChangedNumber(string Label, double? Before, double? After)
{
    /// <summary>0 if it is only rounding.</summary>
    public double? Change => After - Before is var change && Math.Abs(change ?? 1) <= 1e-9 * Math.Abs(Before ?? 0) ? 0 : change;
}

/// <param name="LossBefore">Null, as its rank is, for a firm that is new. So is the loss after for one that is gone.</param>
/// <param name="RankBefore">1 for the largest loss. Equal losses share a rank.</param>
public sealed record MovedFirm(
    string Firm,
    string Name,
    double? LossBefore,
    double? LossAfter,
    double Change,
    int? RankBefore,
    int? RankAfter
);

/// <summary>What changed from one experiment to another.</summary>
/// <param name="Edits">The differences between their networks, in words: the first 20, and a count of the rest.</param>
/// <param name="Numbers">Those of the headline that both have.</param>
/// <param name="By">What a row stands for, such as "firm". Null unless both rank the same loss.</param>
/// <param name="Loss">What the rows' losses count.</param>
/// <param name="Rows">The firms whose loss or rank moved, the largest change in loss first.</param>
public sealed record ExperimentChanges(
    IReadOnlyList<string> Edits,
    string HeadlineBefore,
    string HeadlineAfter,
    IReadOnlyList<ChangedNumber> Numbers,
    string? By,
    string? Loss,
    IReadOnlyList<MovedFirm> Rows
)
{
    private const int MostEdits = 20;

    private static readonly Columns<MovedFirm> Columns = new([
        new("firm", "Firm", firm => firm.Firm, ColumnType.Text),
        new("name", "Name", firm => firm.Name, ColumnType.Text),
        new("lossBefore", "Loss before", firm => firm.LossBefore),
        new("lossAfter", "Loss after", firm => firm.LossAfter),
        new("change", "Change", firm => firm.Change),
        new("rankBefore", "Rank before", firm => firm.RankBefore, ColumnType.Whole),
        new("rankAfter", "Rank after", firm => firm.RankAfter, ColumnType.Whole),
    ]);

    /// <exception cref="RefusedException">One is not finished, so that its ranks would mislead.</exception>
    public static async Task<ExperimentChanges> BetweenAsync(
        OpenedExperiment first,
        OpenedExperiment then,
        CancellationToken cancellation
    )
    {
        if (new[] { first.View, then.View }.FirstOrDefault(view => view.State != ExperimentState.Succeeded) is { } open)
            throw new RefusedException(
                Refusal.Conflict,
                $"Only experiments that have succeeded can be compared in numbers, and {open.Name} is {Json.Word(open.State)}."
            );

        var edits = (first.Plan.Request.Parameters.Network, then.Plan.Request.Parameters.Network) is ({ } old, { } edited)
            ? NetworkChanges.Between(old, edited)
            : [];
        int more = edits.Skip(MostEdits).Count();
        var before = await first.Plan.Presentation.FindingsAsync(first.Results, cancellation);
        var after = await then.Plan.Presentation.FindingsAsync(then.Results, cancellation);
        var ranked =
            (first.View.Kind, before.Losses?.By, before.Losses?.Label) == (then.View.Kind, after.Losses?.By, after.Losses?.Label)
                ? after.Losses
                : null;
        var numbers =
            from one in before.Numbers
            join other in after.Numbers on one.Label equals other.Label
            where (one.Value ?? other.Value) is not null
            select new ChangedNumber(one.Label, one.Value, other.Value);
        return new(
            [
                .. edits.Take(MostEdits).Select(edit => edit.Text),
                .. more > 0 ? [$"and {Format.Count(more, "more edit")}"] : (string[])[],
            ],
            await first.Plan.Presentation.HeadlineAsync(first.Results, cancellation),
            await then.Plan.Presentation.HeadlineAsync(then.Results, cancellation),
            [.. numbers],
            ranked?.By,
            ranked?.Label,
            ranked is null ? [] : Moved(before.Losses!, ranked)
        );
    }

    public TableRows Table() => Columns.TableOf(Rows);

    private static List<MovedFirm> Moved(LossesByFirm before, LossesByFirm after)
    {
        // Rounding must not move a firm, least of all among the many that lose nothing.
        double noise = 1e-9 * before.Firms.Concat(after.Firms).Select(firm => Math.Abs(firm.Loss ?? 0)).DefaultIfEmpty().Max();
        Dictionary<string, (string Name, double? Loss, int? Rank)> Ranked(LossesByFirm losses)
        {
            var (ranks, rank, level) = (new Dictionary<string, (string, double?, int?)>(), 0, double.PositiveInfinity);
            foreach (var (firm, name, loss) in losses.Firms.OrderByDescending(firm => firm.Loss))
            {
                if (level - loss > noise)
                    (rank, level) = (ranks.Count + 1, loss!.Value);
                ranks[firm] = (name, Math.Abs(loss ?? double.NaN) <= noise ? 0 : loss, loss is null ? null : rank);
            }
            return ranks;
        }

        var (old, now) = (Ranked(before), Ranked(after));
        return
        [
            .. from firm in now.Keys.Union(old.Keys)
            let was = old.GetValueOrDefault(firm)
            let got = now.GetValueOrDefault(firm)
            let exact = (got.Loss ?? 0) - (was.Loss ?? 0)
            let change = Math.Abs(exact) > noise ? exact : 0
            where change != 0 || was.Rank != got.Rank
            orderby Math.Abs(change) descending
            select new MovedFirm(firm, got.Name ?? was.Name, was.Loss, got.Loss, change, was.Rank, got.Rank),
        ];
    }
}
