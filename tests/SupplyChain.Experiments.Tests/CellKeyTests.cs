using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using SupplyChain.Experiments.Replicas;
using SupplyChain.Model;
using SupplyChain.Model.Networks;

namespace SupplyChain.Experiments.Tests;

/// <summary>A key that missed a property would hand out another economy's replicas, so every property is found by reflection.</summary>
public class CellKeyTests
{
    private static readonly SupplyNetwork Flows = new(
        ["a", "b", "c", "d"],
        [new(0, 2), new(1, 2), new(2, 3), new(3, 0)],
        [3, 2, 4, 1]
    );

    private static readonly SupplyNetwork Attributed = Flows.With(
        new()
        {
            Names = ["A", "B", "C", "D"],
            Sectors = ["s", "s", "t", "u"],
            Regions = ["x", "y", "x", "y"],
            Stock = [2, 2, 2, 2],
            SpareCapacity = [0.1, 0.01, 0.01, 0.01],
            FinalDemand = [1, 1, 1, 9],
        },
        new()
        {
            Products = ["s", null, "q", "r"],
            Stock = [3, null, null, null],
            Needs = [Need.Important, 0, 0, 0],
            LeadTimes = [1, 0, 2, 0],
        }
    );

    private static readonly Parameters Small = new()
    {
        Firms = 12,
        Inputs = 3,
        Steps = 40,
        Sigma = 0.4,
    };

    private static readonly Parameters Shocked = Parameters.DemandLed with
    {
        Firms = 12,
        Inputs = 3,
        Steps = 40,
        Sigma = 0.2,
        Kappa = 2,
        FiringSteps = 3,
        Shocks =
        [
            new(ShockKind.Supply, 5)
            {
                Firms = [0, 1],
                Sizes = [0.6, 0.3],
                From = 1,
                Onset = 1,
                Recovery = 4,
                Remains = 0.1,
            },
            new(ShockKind.Demand, 5) { Size = 0.4 },
        ],
    };

    private static readonly Parameters[] Economies =
    [
        Small with
        {
            Trim = 0.01,
            Fear = 0.3,
            KappaMax = 2.7,
            Labour = 0.8,
            Outages = [new([1], 2, 4, 0.3)],
        },
        Small with
        {
            SuppliersPerInput = 2,
            RewireRate = 0.5,
        },
        Small with
        {
            Topology = Topology.HeavyTailed,
            BurnIn = 5,
            RampSteps = 9,
        },
        Small with
        {
            Sigma = 0,
            CrashShare = 0.5,
            Outages = [new([1], 38, 2, 0)],
        },
        Small with
        {
            Network = Flows,
            InputShare = 0.4,
        },
        Small with
        {
            Network = Flows,
        },
        Small with
        {
            Network = Attributed,
            InputShare = 0.4,
        },
        Small with
        {
            Model = ModelKind.Perishable,
            Kappa = 2,
            Sigma = 0.3,
        },
        Shocked,
        Shocked with
        {
            HazardSteps = 20,
            Hazards =
            [
                new()
                {
                    Firms = [2, 5],
                    Rate = 2,
                    Steps = 3,
                    Spread = 2,
                    Effect = new(ShockKind.Supply, 1) { Size = 0.4, Recovery = 4 },
                },
            ],
        },
        Shocked with
        {
            Network = Flows,
        },
        Shocked with
        {
            Network = Attributed,
        },
        Shocked with
        {
            Network = new(Flows.Labels, Flows.Links, Flows.Flows, [1, 2, 3, 4]),
        },
        Shocked with
        {
            Network = new SupplyNetwork(Flows.Labels, Flows.Links, [0.01, 2, 4, 1], [1, 2, 3, 4]).With(
                links: new() { Backup = [null, 0.5, null, null] }
            ),
            Stake = new() { Firms = [1, 2] },
        },
    ];

    [Fact]
    public void Whatever_changes_a_result_changes_the_key()
    {
        HashSet<string> mattered = [];
        foreach (var economy in Economies)
        {
            foreach (var (path, value) in Changes(economy))
            {
                var changed = (Parameters)value;
                if (ParameterRules.Check(changed).Any() || Simulation.Run(changed) == Simulation.Run(economy))
                    continue;
                mattered.Add(path);
                Assert.True(CellKey.Of(changed, 1, false) != CellKey.Of(economy, 1, false), $"The key ignores {path}.");
            }
        }

        // A property that changed no result here was not tried: give it an economy in which it matters.
        string[] onlyShown = [".Network.Labels", ".Network.FirmAttributes.Names", ".Network.FirmAttributes.Regions"],
            drawnForEachEvent = [".Hazards.Effect.From", ".Hazards.Effect.Steps"];
        Assert.All(Settable(typeof(Parameters)), property =>
            Assert.Contains(mattered, path => $"{path}.".StartsWith($".{property.Name}.", StringComparison.Ordinal))
        );
        Assert.Empty(
            Economies
                .SelectMany(Changes)
                .Select(change => change.Path)
                .Except(mattered)
                .Except([.. onlyShown, .. drawnForEachEvent])
        );
    }

    [Fact]
    public void Keys_are_those_of_release_1_0_0()
    {
        var cell = new Parameters
        {
            Kappa = 3,
            Network = Flows,
            Outages = [new([3, 1, 3], 2, 4, 0.5)],
        };
        string text = $"engine=1;seed=7;kappa=3;crashShare=0.1;network={Flows.Fingerprint};outage=1,3/2/4/0.5;firmStatistics;";

        Assert.Equal(new Guid(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, 16)), CellKey.Of(cell, 7, true));
    }

    /// <summary>Copies of a value that differ in one property, however deep.</summary>
    private static IEnumerable<(string Path, object Value)> Changes(object value) =>
        value switch
        {
            int number => [("", number + 1), ("", number - 1)],
            double number => [("", number * 0.8 + 0.1), ("", number * 2), ("", number + 1)],
            string text => [("", text + "'")],
            Enum word => Enum.GetValues(word.GetType()).Cast<object>().Select(other => ("", other)),
            Link link => [("", link with { Supplier = (link.Supplier + 2) % 4 })],
            SupplyNetwork network => ChangesOf(network),
            System.Collections.IEnumerable list => ChangesOf(list),
            _ => from property in Settable(value.GetType())
                 from change in property.GetValue(value) is { } inner ? Changes(inner) : []
                 select ($".{property.Name}{change.Path}", With(value, property, change.Value)),
        };

    private static IEnumerable<(string, object)> ChangesOf(System.Collections.IEnumerable list)
    {
        object?[] items = [.. list.Cast<object?>()];
        var element = list.GetType().GetInterface("IEnumerable`1")!.GetGenericArguments()[0];
        foreach (var (index, item) in items.Index().Where(item => item.Item is not null))
        {
            foreach (var (path, changed) in Changes(item!))
            {
                var copy = Array.CreateInstance(element, items.Length);
                for (int i = 0; i < items.Length; i++)
                    copy.SetValue(i == index ? changed : items[i], i);
                yield return (path, copy);
            }
        }
    }

    private static IEnumerable<(string, object)> ChangesOf(SupplyNetwork network)
    {
        string[] parts = ["Labels", "Links", "Flows", "FinalDemand", "FirmAttributes", "LinkAttributes"];
        Assert.Empty(
            typeof(SupplyNetwork).GetProperties().Select(property => property.Name).Except([.. parts, "Firms", "Fingerprint"])
        );
        object?[] values = [.. parts.Select(part => typeof(SupplyNetwork).GetProperty(part)!.GetValue(network))];
        foreach (var (index, value) in values.Index().Where(part => part.Item is not null))
        {
            foreach (var (path, changed) in Changes(value!))
            {
                object?[] all = [.. values[..index], changed, .. values[(index + 1)..]];
                if (all[5] is LinkAttributes { LeadTimes: { } times } && times.Any(steps => steps < 0))
                    continue;
                if (all[5] is LinkAttributes { Backup: { } shares } && shares.Any(share => share > 1))
                    continue;
                var bare = (SupplyNetwork)Activator.CreateInstance(typeof(SupplyNetwork), all[..4])!;
                yield return ($".{parts[index]}{path}", bare.With((FirmAttributes?)all[4], (LinkAttributes?)all[5]));
            }
        }
    }

    private static IEnumerable<PropertyInfo> Settable(Type type) => type.GetProperties().Where(property => property.CanWrite);

    private static object With(object record, PropertyInfo property, object value)
    {
        object copy = record.GetType().GetMethod("<Clone>$")!.Invoke(record, null)!;
        property.SetValue(copy, value);
        return copy;
    }
}
