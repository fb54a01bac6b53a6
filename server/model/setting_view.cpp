#include "server/model/setting_view.h"

#include "core/text/strings.h"

namespace spinneret {

const schema::View<settings::Setting>& settingView() {
    using namespace schema;
    using settings::Setting;
    static constexpr EnumNames<settings::Type, 6> kTypeNames{
        {"number", "integer", "numberList", "boolean", "choice", "text"}};
    // clang-format off
    static const View<Setting> view("Setting", {
        {"name", &Setting::name, string()},
        {"type", &Setting::type, oneOf(kTypeNames)},
        {"unit", &Setting::unit, string()},
        {"min", &Setting::min, number()},
        {"max", &Setting::max, number()},
        {"default", &Setting::initial, string()},
        {"help", &Setting::help, string()},
        {"title", &Setting::title, nullable(string()), "For a form, where the name would not read well"},
        {"group", &Setting::group, string(), "The heading that a form puts it under"},
        {"choices", [](const Setting& setting) { return text::split(setting.choices, " "); }, listOf(string()), "For the type choice"},
    });
    // clang-format on
    return view;
}

}  // namespace spinneret
