using System.Diagnostics;
using System.Reflection;
using Microsoft.AspNetCore.Components;
using SupplyChain.Archive.Records;
using SupplyChain.Dashboard.Controls;
using SupplyChain.Experiments.Results;

namespace SupplyChain.Dashboard.Views;

/// <summary>An experiment as its views see it.</summary>
/// <param name="Revision">Changes whenever the results may have.</param>
public sealed record ShownExperiment(OpenedExperiment Opened, long Revision)
{
    public Guid Id => Opened.View.Id;

    public string Name => Opened.View.Name;

    /// <summary>Whether more results are on their way.</summary>
    public bool IsActive => Opened.View.IsActive;

    public ExperimentPlan Plan => Opened.Plan;

    public IResults Results => Opened.Results;

    public ExperimentRequest Request => Plan.Request;

    /// <summary>What a saved figure says that it was made from.</summary>
    public string Source
    {
        get
        {
            var settings = Opened.View.Settings(Request.Units);
            var own =
                from known in Request.Kind.Fields
                let setting = settings.GetValueOrDefault(known.Name)
                where setting is { Json: not ("null" or "false") }
                select $"{setting.Label}: {Spelling.Shorten(setting.Text, 60)}";
            string[] parts =
            [
                Name,
                Opened.View.SettingsInBrief(),
                .. own,
                Opened.View.State == ExperimentState.Succeeded ? "" : "partial results",
            ];
            return string.Join(" · ", parts.Where(part => part != ""));
        }
    }

    public static ShownExperiment Of(OpenedExperiment opened) =>
        new(opened, opened.View.Progress.Done * 2 + (opened.View.IsActive ? 0 : 1));
}

/// <summary>Puts an <see cref="ResultsView"/> on the page of every experiment of a kind.</summary>
/// <param name="order">Views stand in rising order. A kind's main view has 0.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class ViewOfAttribute(string kind, int order = 0) : Attribute
{
    public string Kind => kind;

    public int Order => order;
}

/// <summary>A section of an experiment's page, which keeps up with the results as they arrive.</summary>
public abstract class ResultsView : UrlAwareComponent
{
    private static readonly ILookup<string, Type> ByKind = typeof(ResultsView)
        .Assembly.GetTypes()
        .SelectMany(type => type.GetCustomAttributes<ViewOfAttribute>(), (type, view) => (Type: type, View: view))
        .OrderBy(entry => entry.View.Order)
        .ThenBy(entry => entry.Type.Name, StringComparer.Ordinal)
        .ToLookup(entry => entry.View.Kind, entry => entry.Type);

    private long? _loadedRevision;
    private bool _loading;

    [Parameter, EditorRequired]
    public ShownExperiment Experiment { get; set; } = null!;

    /// <summary>Completed when the first results are on show, or could not be read.</summary>
    [Parameter]
    public TaskCompletionSource? FirstLoad { get; set; }

    protected Units Units => Experiment.Request.Units;

    /// <summary>Whether <see cref="LoadAsync"/> has finished at least once.</summary>
    protected internal bool Loaded => _loadedRevision is not null;

    public static IEnumerable<Type> Of(ExperimentPlan plan) =>
        ByKind[plan.Request.Kind.Name]
            .Where(view => view.BaseType!.GenericTypeArguments.All(type => type.IsInstanceOfType(plan)))
            .DefaultIfEmpty(typeof(DeclaredFigures));

    /// <summary>Reads the results. Called at first and after they change, never twice at once, and followed by a render.</summary>
    protected abstract Task LoadAsync(CancellationToken cancellation);

    public override async Task SetParametersAsync(ParameterView parameters)
    {
        await base.SetParametersAsync(parameters);
        if (_loading || _loadedRevision == Experiment.Revision)
            return;
        _loading = true;
        Start(async () =>
        {
            try
            {
                await CatchUpAsync();
            }
            finally
            {
                FirstLoad?.TrySetResult();
            }
        });
    }

    private async Task CatchUpAsync()
    {
        while (_loadedRevision != Experiment.Revision)
        {
            long revision = Experiment.Revision,
                started = Stopwatch.GetTimestamp();
            if (!await OutlastDatabaseTroubleAsync(() => LoadAsync(Gone)))
            {
                await Task.Delay(TimeSpan.FromSeconds(2), Gone);
                continue;
            }
            _loadedRevision = revision;
            await base.SetParametersAsync(ParameterView.Empty);
            FirstLoad?.TrySetResult();

            // Watching a large experiment must not take the processor from the workers that compute it.
            if (Experiment.IsActive)
                await Task.Delay(2 * Stopwatch.GetElapsedTime(started), Gone);
        }
        _loading = false;
    }
}

/// <summary>A view of the kinds whose plan is a <typeparamref name="TPlan"/>.</summary>
public abstract class ResultsView<TPlan> : ResultsView
    where TPlan : ExperimentPlan
{
    protected TPlan Plan => (TPlan)Experiment.Plan;

    protected Parameters Economy => Experiment.Request.Parameters;
}
