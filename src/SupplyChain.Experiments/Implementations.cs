using System.Reflection;

namespace SupplyChain.Experiments;

public static class Implementations
{
    /// <summary>One instance of each class in the assembly that is a <typeparamref name="T"/>, so that adding one edits no list.</summary>
    public static IReadOnlyList<T> Of<T>(Assembly assembly) =>
        [
            .. assembly
                .GetTypes()
                .Where(type => type is { IsClass: true, IsAbstract: false } && type.IsAssignableTo(typeof(T)))
                .OrderBy(type => type.Name, StringComparer.Ordinal)
                .Select(type => (T)Activator.CreateInstance(type, nonPublic: true)!),
        ];
}
