[assembly: AssemblyFixture(typeof(SupplyChain.Testing.TestPostgres))]

// These tests wait for about half of their time.
[assembly: Xunit.v3.Parallelization(MaxThreads = 4)]
