using System.Linq.Expressions;

namespace SupplyChain.Archive.Queries;

/// <summary>Sorts a list of experiments, with ties in the order of submission, and starts it after a cursor.</summary>
internal static class ExperimentOrder
{
    private const string Submission = "createdAt";
    private static readonly string[] Others = ["name", "kind", "state", "author", "workerSeconds"];

#pragma warning disable CA1304, CA1311 // PostgreSQL runs these, and an overload with a culture cannot be translated.
    private static Expression<Func<Experiment, Keyed>> KeyOf(string column) =>
        e =>
            new()
            {
                Experiment = e,
                Text =
                    column == "name" ? e.Name.ToLower()
                    : column == "kind" ? e.Kind
                    : column == "state" ? e.State.ToString()
                    : column == "author" ? e.Author.ToLower()
                    : "",
                Amount = column == "workerSeconds" ? e.WorkerSeconds : 0,
            };
#pragma warning restore CA1304, CA1311

    /// <param name="after">The number of the last experiment on the page before.</param>
    public static IQueryable<Experiment> Apply(
        IQueryable<Experiment> experiments,
        ArchiveContext db,
        string? sort,
        long? after,
        Faults faults
    )
    {
        sort = string.IsNullOrEmpty(sort) ? $"-{Submission}" : sort;
        var (falling, name) = sort is ['-', .. var rest] ? (true, rest) : (false, sort);
        if (!Others.Contains(name))
        {
            if (name != Submission)
                faults.Refuse(
                    "sort",
                    $"must be one of {string.Join(", ", Others.Prepend(Submission))}, with a - in front to reverse it."
                );
            return falling
                ? experiments.Where(e => after == null || e.Number < after).OrderByDescending(e => e.Number)
                : experiments.Where(e => after == null || e.Number > after).OrderBy(e => e.Number);
        }

        var keyed = experiments.Select(KeyOf(name));
        if (after is not null)
        {
            keyed =
                from one in keyed
                from last in db.Experiments.Where(e => e.Number == after).Select(KeyOf(name))
                where
                    one.Experiment.Number != after
                    && falling
                        != EF.Functions.GreaterThan(
                            ValueTuple.Create(one.Text, one.Amount, one.Experiment.Number),
                            ValueTuple.Create(last.Text, last.Amount, last.Experiment.Number)
                        )
                select one;
        }
        var sorted = falling
            ? keyed
                .OrderByDescending(one => one.Text)
                .ThenByDescending(one => one.Amount)
                .ThenByDescending(one => one.Experiment.Number)
            : keyed.OrderBy(one => one.Text).ThenBy(one => one.Amount).ThenBy(one => one.Experiment.Number);
        return sorted.Select(one => one.Experiment);
    }

    private sealed class Keyed
    {
        public required Experiment Experiment { get; init; }

        public required string Text { get; init; }

        public required double Amount { get; init; }
    }
}
