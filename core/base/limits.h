#pragma once

#include <cstddef>
#include <cstdint>

/// Limits on input, set above what users bring. docs/limits.md lists them.
namespace spinneret::limits {

inline constexpr std::uint64_t kKiB = 1024;
inline constexpr std::uint64_t kMiB = 1024 * kKiB;
inline constexpr std::uint64_t kGiB = 1024 * kMiB;

inline constexpr std::uint64_t kJobBytes = 4 * kGiB;
/// One block of a .bgcode file, or one thumbnail. Both are held whole.
inline constexpr std::uint64_t kBlockBytes = 32 * kMiB;
inline constexpr std::uint64_t kProfileBytes = 64 * kMiB;
inline constexpr std::size_t kProfilePoints = 1'000'000;
inline constexpr std::uint64_t kConfigBytes = kMiB;
inline constexpr std::uint64_t kScriptBytes = kMiB;
inline constexpr int kNestingDepth = 32;
inline constexpr std::size_t kJsonValues = 2'000'000;
inline constexpr std::uint64_t kRecipeBytes = 16 * kMiB;
inline constexpr std::uint64_t kModelBytes = kGiB;
inline constexpr std::size_t kModelsInJob = 100;
inline constexpr std::uint32_t kTriangles = 50'000'000;
inline constexpr std::uint32_t kSurfaceVoxels = 20'000'000;
inline constexpr std::uint32_t kPanelSide = 65'535;
inline constexpr std::uint32_t kPanelPixels = 250'000'000;
inline constexpr int kResinLayers = 50'000;
inline constexpr std::uint64_t kGeneratedMoves = 200'000'000;

}  // namespace spinneret::limits
