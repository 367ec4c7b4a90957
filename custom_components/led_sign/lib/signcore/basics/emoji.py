"""Which Material Design icon stands for which emoji."""

_TABLE = """
☀🌞🔆 weather-sunny  🌤⛅🌥 weather-partly-cloudy  ☁ weather-cloudy  🌦 weather-partly-rainy
🌧 weather-rainy  ⛈🌩 weather-lightning  🌨 weather-snowy  ❄ snowflake  🌫 weather-fog
💨🌬 weather-windy  🌪 weather-tornado  🌙🌛🌜 weather-night  🌅🌄 weather-sunset-up
🌇 weather-sunset-down  🌈 looks  ☔☂🌂 umbrella  ⚡ lightning-bolt  🔥 fire  💧💦 water  🌊 waves
🌡 thermometer  ⛄☃ snowman
🔔🛎 bell  🔕 bell-off  ✅✔✓☑🗸 check-bold  ❌✖✗✘❎ close-thick  ⚠ alert  ❗❕‼ exclamation-thick
❓❔ help  ℹ information  ⛔ minus-circle  🚫 cancel  🛑 octagon  🚨 alarm-light  ♻ recycle
☢ radioactive  ☣ biohazard  🚭 smoking-off  🚬 smoking  ♿ wheelchair-accessibility  🅿 parking
🚻 human-male-female  🚹👨 human-male  🚺👩 human-female  🚧 boom-gate  ➕ plus-thick  ➖ minus-thick
❤♥🧡💛💚💙💜🖤🤍💖💕💗 heart  ♡ heart-outline  💔 heart-broken  ⭐★🌟 star  ☆ star-outline  ✨ creation
🔴🟠🟡🟢🔵🟣🟤⚫⚪ circle  🟥🟧🟨🟩🟦🟪⬛⬜ square  🔺🔼 triangle  🔻🔽 triangle-down
😀😃😄😁😆😂🤣 emoticon  🙂😊☺ emoticon-happy  😉 emoticon-wink  😎 emoticon-cool  😐 emoticon-neutral
🙁☹😞😟 emoticon-sad  😢😭 emoticon-cry  😡😠 emoticon-angry  😍🥰😘 emoticon-kiss  😴💤 sleep
👍 thumb-up  👎 thumb-down  👋 hand-wave  👏 hand-clap  ✋ hand-back-right  👉 hand-pointing-right
👈 hand-pointing-left  👌 hand-okay  🙏 hands-pray  💪 arm-flex  👀👁 eye  👤 account
👥👪 account-multiple  👶 baby-face  🚶 walk  🏃 run  🏊 swim  💀 skull  👻 ghost  🤖 robot
🏠🏡 home  🏢 office-building  🏭 factory  🏪🏬 store  🏥 hospital-building  🏫🎓 school  🚪 door
🪟 window-closed  🛏 bed  🛋 sofa  🚿 shower  🛁 bathtub  🚽 toilet  🧺 basket  🧹 broom  🗑🚮 trash-can
💡 lightbulb  🔌 power-plug  🔋 battery  🪫 battery-low  🔒🔐 lock  🔓 lock-open-variant  🔑🗝 key
🛡 shield  🔧🛠 wrench  🔨 hammer  ⚙ cog  🧯 fire-extinguisher
🚗🚘🚙 car  🚕 taxi  🚌🚍 bus  🚆🚂🚄🚉 train  🚋🚊 tram  🚇 subway  🚲🚴 bike  🏍🛵 motorbike  🚚🚛 truck
🚑 ambulance  🚒 fire-truck  ✈ airplane  🛫 airplane-takeoff  🛬 airplane-landing  🚢⛴ ferry  🚀 rocket
⛽ gas-station  🚦🚥 traffic-light  📍📌 map-marker  🌍🌎🌏 earth  🌐 web  🏁 flag-checkered  🚩 flag
⏰ alarm  ⏱⏲ timer  ⌛⏳ timer-sand  ⌚🕐🕑🕒🕓🕔🕕🕖🕗🕘🕙🕚🕛🕰 clock-outline  📅📆🗓 calendar
✉📧📩📨 email  📬📫📪📮 mailbox  📦 package-variant-closed  📞☎ phone  📱 cellphone  💻 laptop  🖥 monitor
📺 television  📻 radio  📷📸 camera  🎥📹 video  🖨 printer  📶 signal  🛜 wifi  💬 message  📢📣 bullhorn
🔊🔉 volume-high  🔇 volume-off  🎵🎶♪♫ music  🎤 microphone  🎧 headphones  ⏸ pause  ⏹ stop
⏭ skip-next  ⏮ skip-previous  ⏩ fast-forward  ⏪ rewind  🔄🔁 sync  🔍🔎 magnify
📈 trending-up  📉 trending-down  📊 chart-bar  💰💵💶💷💸 cash  💳 credit-card  🛒 cart  🛍 shopping
🏷 tag  🎁 gift  🎉🎊🥳 party-popper  🎂🍰 cake-variant  🎈 balloon  🎄🌲 pine-tree  🎃 halloween
🏆 trophy  🥇🏅 medal  ⚽ soccer  🏀 basketball  🎾 tennis  🎮 controller  🎯 bullseye-arrow  🎬 movie-open
☕ coffee  🍵 tea  🍺🍻 beer  🍷 glass-wine  🍸🍹 glass-cocktail  🍕 pizza  🍔 hamburger  🍦🍨 ice-cream
🍴🍽 silverware-fork-knife  🍞 bread-slice  🥐 food-croissant  🍎🍏 food-apple  🍜 noodles
🌳 tree  🌱 sprout  🍃🍂🍁🌿 leaf  🌸🌼🌻🌹🌷 flower  🐕🐶 dog  🐈🐱 cat  🐾 paw  🐟 fish  🐦 bird
💊 pill  💉 needle  📖📚 book-open-variant  📝✏ pencil  📰 newspaper  💼 briefcase  ✂ content-cut
"""
_WORDS = _TABLE.split()

ICON_OF_EMOJI = {char: name for chars, name in zip(_WORDS[::2], _WORDS[1::2], strict=True) for char in chars}
ARROW_OF_EMOJI = dict(zip("⬅⬆➡⬇➔➜⇐⇑⇒⇓⇦⇧⇨⇩⤴⤵", "←↑→↓→→←↑→↓←↑→↓↗↘", strict=True))
