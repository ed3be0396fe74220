using MathNet.Numerics.LinearAlgebra;
using SupplyChain.Model.Graphs;
using SupplyChain.Model.Networks;
using SupplyChain.Model.Numerics;

namespace SupplyChain.Model.Tests.Engine;

/// <summary>Gives the oracle the network and the draws that the engine uses for a replica.</summary>
internal static unsafe class Worlds
{
    public static OracleWorld Of(Parameters p, long seed = 1, int replica = 0, SimulationOptions? options = null)
    {
        var generator = new Philox(seed, replica);
        var graph = options?.Graph ?? (p.Network is null ? RandomGraphs.Draw(p, generator, default) : Graph.Of(p.Network));
        int firms = graph.Firms;
        int[] firmAt = [.. Enumerable.Range(0, firms).OrderBy(graph.PositionOf)];
        Input[] inputs = p.Network is not null
            ? [.. p.Network.Links.Select(link => new Input(link.Customer, [link.Supplier]))]
            :
            [
                .. from position in Enumerable.Range(0, firms)
                from e in Enumerable.Range(graph.FirstInput[position], graph.InputsOf(position))
                select new Input(
                    firmAt[position],
                    [.. graph.Suppliers.Skip(e * graph.Candidates).Take(graph.Candidates).Select(j => firmAt[j])]
                ),
            ];

        double[] households = [.. p.Network?.FinalDemand ?? Enumerable.Repeat(p.Demand, firms)],
            stationary = [.. households];
        if (p.Network?.Flows is { } flows)
        {
            if (p.InputShare is not null)
                stationary = [.. households = DemandLedOracle.FinalDemand(p, p.Network)];
            for (int e = 0; e < inputs.Length; e++)
                stationary[inputs[e].Candidates[0]] += flows[e];
            inputs =
            [
                .. inputs.Select(
                    (input, e) =>
                        input with
                        {
                            Coefficient = p.Productivity * flows[e] / ((1 + p.Kappa * p.Psi) * stationary[input.Customer]),
                        }
                ),
            ];
        }
        else
        {
            stationary = Solve(p, inputs, households);
        }

        return new(inputs, households, stationary, options?.Draws ?? Noise(p, generator, graph), (t, e) =>
            Draws(generator, firms, t, Purpose.Switching + (uint)(e % p.Inputs), normal: false)[e / p.Inputs]
        );
    }

    public static SupplyNetwork Network(
        int firms,
        IEnumerable<Link> links,
        double[]? flows = null,
        double[]? finalDemand = null
    ) => new(Enumerable.Range(0, firms).Select(firm => $"F{firm}"), links, flows, finalDemand);

    /// <summary>Has self-supply, firms with no suppliers or no customers, and a hub.</summary>
    public static SupplyNetwork Irregular(int firms, int seed, bool flows = false, bool finalDemand = false)
    {
        var random = new Random(seed);
        Link[] links =
        [
            .. Enumerable
                .Range(0, 3 * firms)
                .Select(_ => new Link((int)(firms * Math.Pow(random.NextDouble(), 2)), random.Next(firms)))
                .Distinct(),
        ];
        return Network(
            firms,
            links,
            flows ? [.. links.Select(_ => 0.1 + random.NextDouble())] : null,
            finalDemand ? [.. Enumerable.Range(0, firms).Select(_ => 1 + 9 * random.NextDouble())] : null
        );
    }

    public static double[] Draws(Philox generator, int count, int step, Purpose purpose, bool normal = true)
    {
        double[] draws = new double[(count + 15) / 16 * 16];
        fixed (double* first = draws)
        {
            if (normal)
                generator.Normals<OneLane<double>>(first, 0, draws.Length, step, purpose);
            else
                generator.Uniforms<OneLane<double>>(first, 0, draws.Length, step, purpose);
        }
        return draws;
    }

    private static double[] Solve(Parameters p, Input[] inputs, double[] households)
    {
        double perLink =
            p.Model == ModelKind.Inventory
                ? (1 + p.Kappa * p.Psi) / p.Productivity
                : p.Kappa / (p.Productivity * Math.Exp(-p.Sigma * p.Sigma)) / p.Inputs;
        if (p.Network is null && p.Topology == Topology.Regular)
            return [.. households.Select(c => c / (1 - p.Inputs * perLink))];

        var matrix = Matrix<double>.Build.DenseIdentity(households.Length);
        foreach (var input in inputs)
            matrix[input.Candidates[0], input.Customer] -= perLink;
        return [.. matrix.Solve(Vector<double>.Build.Dense(households))];
    }

    public static double[][] Noise(Parameters p, Philox generator, Graph graph)
    {
        double[][] n = new double[p.Steps][];
        for (int t = 0; t < p.Steps; t++)
        {
            double[] own = Draws(generator, graph.Firms, t, Purpose.OwnShock);
            double common = Draws(generator, 1, t, Purpose.CommonShock)[0];
            n[t] = new double[graph.Firms];
            for (int i = 0; i < graph.Firms; i++)
            {
                double d = Math.Sqrt(p.CommonShare) * common + Math.Sqrt(1 - p.CommonShare) * own[graph.PositionOf(i)];
                n[t][i] = t == 0 ? d : p.Persistence * n[t - 1][i] + Math.Sqrt(1 - p.Persistence * p.Persistence) * d;
            }
        }
        return n;
    }
}
