# The source of translations/*.json, as "English || Simplified Chinese". After a change, run
# scripts/build-translations. Custom integrations cannot refer from one string to another; YAML can.

config:
  flow_title: "{name} || {name}"
  step:
    user:
      title: Add a sign || 添加显示屏
      description: How does Home Assistant reach it? || Home Assistant 如何连接显示屏？
      menu_options:
        <<: &lines
          serial: Serial port (RS-232, RS-485) || 串口（RS-232、RS-485）
          tcp: Network (TCP) || 网络（TCP）
        bridge: Through a ledsign2mqtt bridge || 通过 ledsign2mqtt 网桥
    reconfigure:
      description: How does Home Assistant reach the sign now? || Home Assistant 现在如何连接显示屏？
      menu_options: *lines
    serial:
      title: Serial port || 串口
      description: The card is asked for its family, baud rate and size. This can take twenty seconds. || 将向控制卡查询系列、波特率和屏幕尺寸，大约需要二十秒。
      data:
        device: Port || 端口
        address: &address Card address || 控制卡地址
      data_description:
        device: The port that the card is wired to. || 控制卡所连接的端口。
        address: &address_help Only where several signs share the line, such as 2 or 0x0102. || 仅在多块显示屏共用线路时填写，例如 2 或 0x0102。
    tcp:
      title: Network || 网络
      description: The card is asked for its family and size. || 将向控制卡查询系列和屏幕尺寸。
      data:
        host: Host || 主机
        port: Port || 端口
        address: *address
      data_description:
        host: The IP address or host name of the card, or of its serial server. || 控制卡或其串口服务器的 IP 地址或主机名。
        port: Usually 5005 for Onbon BX and 30000 for Jinhan ZkLED. || 仰邦 BX 通常为 5005，金涵 ZkLED 通常为 30000。
        address: *address_help
    found:
      title: A card answered || 控制卡已应答
      description: "Found {card}. || 已找到 {card}。"
      data:
        name: &name Name || 名称
        size: &size Screen size || 屏幕尺寸
      data_description:
        name: What to call the sign. || 显示屏的名称。
        size: The card does not tell. Width and height in pixels, such as 128x32. || 控制卡未报告尺寸。请填写宽和高（像素），例如 128x32。
    bridge:
      title: &bridge ledsign2mqtt bridge || ledsign2mqtt 网桥
      data:
        base_topic: Base topic || 基础主题
      data_description:
        base_topic: The `base_topic` in the bridge's configuration. || 网桥配置中的 `base_topic`。
    discovered:
      title: *bridge
      description: Add the signs of the bridge at `{topic}`? They replace the MQTT devices that it announces, and keep their entity IDs, names and areas. || 要添加网桥 `{topic}` 的显示屏吗？它们将取代网桥通过 MQTT 发现的设备，实体 ID、名称和区域保持不变。
  error:
    cannot_connect: "No connection: {detail}. || 无法连接：{detail}。"
    no_answer_serial: No card answered at any baud rate. Check that it has power, that A and B (RS-485) or TX and RX (RS-232) are not swapped, and the address if you gave one. || 所有波特率下均无应答。请检查控制卡是否通电、A 和 B（RS-485）或 TX 和 RX（RS-232）是否接反，以及所填地址是否正确。
    no_answer_tcp: The port is open, but no card answered. Check the port number, that no other program is connected, and the address if you gave one. Behind a serial server, check its baud rate and wiring. || 端口已打开，但控制卡无应答。请检查端口号、是否有其他程序占用连接，以及所填地址是否正确。使用串口服务器时，请检查其波特率和接线。
    silent_mode: The card is in silent mode and acknowledges nothing. Switch that off with `ledsign2mqtt card set` or the vendor's program. || 控制卡处于静默模式，不应答任何命令。请用 `ledsign2mqtt card set` 或厂商软件关闭该模式。
    invalid_host: Give a host name or an IP address, with or without `tcp://` and a port. || 请填写主机名或 IP 地址，可带 `tcp://` 和端口。
    invalid_address: Give a number from 0 to 65535, such as 2 or 0x0102. || 请填写 0 到 65535 之间的数字，例如 2 或 0x0102。
    address_needed: Another sign of this family is on the same line, so each needs its address. Reconfigure the other one first if it has none. || 同一线路上已有同系列的显示屏，因此每块都需要填写地址。如果另一块没有地址，请先重新配置它。
    invalid_setting: &invalid_setting "Not accepted: {detail} || 设置无效：{detail}"
    invalid_topic: "A topic cannot be empty or contain + or #. || 主题不能为空，也不能包含 + 或 #。"
    no_mqtt: &no_mqtt Set up the MQTT integration first, with the broker that the bridge uses. || 请先设置 MQTT 集成，并连接到网桥所用的代理服务器。
    no_bridge: No bridge was found under this topic. Check that it runs, and uses the same broker as Home Assistant. || 在该主题下未找到网桥。请检查网桥是否在运行，且与 Home Assistant 使用同一代理服务器。
  abort:
    already_configured: This sign or bridge has been added already. To add another card on the same line, give its address. || 此显示屏或网桥已添加。如需添加同一线路上的另一块控制卡，请填写其地址。
    already_in_progress: This bridge is being added already. || 正在添加此网桥。
    not_a_bridge: This is not a ledsign2mqtt bridge. || 这不是 ledsign2mqtt 网桥。
    reconfigure_successful: The connection was changed. || 连接已更改。

config_subentries:
  page:
    entry_type: Page || 页面
    initiate_flow:
      user: Add page || 添加页面
      reconfigure: Change page || 修改页面
    step:
      user:
        title: A page for an entity || 实体页面
        description: The page follows the entity, and takes turns with the sign's other pages. It goes while the entity is unavailable. || 页面随实体更新，并与显示屏的其他页面轮播。实体不可用时页面消失。
        data:
          signs: Signs || 显示屏
          entity_id: Entity || 实体
          label: Label || 标签
          kind: Show as || 显示方式
          zone: &zone Zone || 分区
          template: Template || 模板
        data_description:
          signs: Which signs show it. || 在哪些显示屏上显示。
          entity_id: Its icon and its state are shown. || 显示其图标和状态。
          label: Words before the state. || 状态之前的文字。
          kind: A countdown needs a timer, a calendar or a timestamp. || 倒计时需要计时器、日历或时间戳。
          zone: By default the first. || 默认为第一个分区。
          template: In place of an entity, or of its state's usual words. The page goes while it is empty. || 用于代替实体或其状态文字。结果为空时页面消失。
        sections:
          when:
            name: When || 显示时间
            data:
              days: Days || 星期
              from: &from From || 开始时间
              until: &until Until || 结束时间
              duration: &duration Duration || 持续时间
              condition: Condition || 条件
            data_description:
              days: &days_help Only on these days. || 仅在这些日子显示。
              from: &from_help Only from this time of day. || 每天从此时间开始显示。
              until: &until_help May be after midnight. || 可以跨过午夜。
              duration: &turn_help How long each turn lasts. 10 seconds by default. || 每次显示的时间，默认 10 秒。
              condition: Only while this holds. || 仅在满足条件时显示。
          look:
            name: Look || 外观
            data:
              color: &color Color || 颜色
              font: &font Font || 字体
              icon: &icon Icon || 图标
              hide_icon: No icon || 不显示图标
            data_description:
              color: &color_help "A name or #rrggbb. The nearest that the panel has is used. || 颜色名称或 #rrggbb，将使用屏幕上最接近的颜色。"
              font: &font_help A size, or a height in pixels. || 字号，或以像素为单位的高度。
              icon: In place of the entity's own. || 代替实体自身的图标。
              hide_icon: Leaves more room for the text. || 为文字留出更多空间。
          scale:
            name: Bar and chart || 进度条和图表
            data:
              min: Lowest value || 最小值
              max: Highest value || 最大值
              history: &history History || 历史时长
            data_description:
              min: A bar starts at the entity's own minimum, or at 0. A chart fits its values. || 进度条默认从实体的最小值或 0 开始，图表自动适应。
              max: A bar is full at the entity's own maximum, or at 100. || 进度条默认在实体的最大值或 100 时填满。
              history: &history_help How far the chart goes back. 24 hours by default. || 图表回溯的时长，默认 24 小时。
    error:
      bad_scale: The highest value must be greater than the lowest. || 最大值必须大于最小值。
      invalid_setting: *invalid_setting
      no_entity: Choose an entity or write a template. A chart needs an entity. || 请选择实体或填写模板。图表必须选择实体。
      no_number: A bar or a chart needs an entity whose state is a number. || 进度条和图表需要状态为数字的实体。
      no_sign: Choose at least one sign. || 请至少选择一块显示屏。
      no_time: A countdown needs a timer, a calendar, or an entity whose state is a date. || 倒计时需要计时器、日历或状态为日期的实体。
    abort:
      not_loaded: This entry has no sign at the moment. Try again once it has loaded. || 此条目当前没有显示屏，请在加载完成后重试。
      reconfigure_successful: The page was changed. || 页面已修改。

options:
  step:
    bridge:
      title: *bridge
      description: Zones, relays and all else about its signs are set in the bridge's own file. || 分区、继电器及显示屏的其他设置均在网桥自己的配置文件中。
      data: &follow
        follow_display: Follow every change on the display || 跟随屏幕的每次变化
      data_description: &follow_help
        follow_display: The text and preview entities then change with each page, alert and tick, which fills the recorder. The dashboard card is always live. || 文字和预览实体将随每次翻页、警报和计时变化，会产生大量历史记录。仪表板卡片始终实时显示。
    init:
      title: Sign options || 显示屏选项
      description: Zones are parts of the screen with content of their own. The first is the default. With none, the whole screen is one zone. || 分区是屏幕上各自显示内容的区域，第一个为默认分区。不设置时整个屏幕为一个分区。
      data:
        zones: Zones || 分区
        relays: Relays || 继电器数量
        pulse: Pulse buttons || 点动按钮
        restore_relays: Restore relays || 恢复继电器状态
        <<: *follow
      data_description:
        relays: How many relays are wired to the card. || 控制卡上连接的继电器数量。
        restore_relays: Switch them back as they were after the card has lost power. || 控制卡断电重启后，将继电器恢复到之前的状态。
        pulse: Each gives a button that closes a relay for so long, as for a gate. || 每项生成一个按钮，使继电器闭合指定时间，例如用于道闸。
        <<: *follow_help
      sections:
        defaults:
          name: Default look || 默认外观
          description: For content that does not give its own. || 内容未指定外观时使用。
          data:
            color: *color
            font: *font
            effect: &effect Effect || 进入效果
            speed: &speed Speed || 速度
            align: &align Horizontal alignment || 水平对齐
            valign: &valign Vertical alignment || 垂直对齐
            icon: *icon
          data_description:
            color: *color_help
            font: *font_help
            effect: &effect_help How it comes in. || 内容出现的方式。
            speed: &faster Higher is faster. || 数值越大越快。
            align: &within Within the zone. || 在分区内的位置。
            valign: *within
            icon: Shown before the content. || 显示在内容之前。
        quiet_hours:
          name: Quiet hours || 免打扰时段
          description: Speech is refused in these hours. Critical alerts still pass. || 此时段内不播报语音，紧急警报除外。
          data:
            from: *from
            until: *until
            brightness: &brightness Brightness || 亮度
            switch_off: Switch the display off || 关闭屏幕
          data_description:
            from: When they begin each day. || 每天的开始时间。
            until: *until_help
            brightness: Dim to this. || 调暗到此亮度。
            switch_off: In place of dimming it. || 关闭屏幕而不是调暗。
        fallback:
          name: Fallback message || 失联提示
          description: The card shows it by itself when Home Assistant goes silent, so that nothing stale stays on the sign. || Home Assistant 失去联系后由控制卡自行显示，避免屏幕停留在过时的内容上。
          data:
            text: &text Text || 文字
            after: After || 等待时间
          data_description:
            text: It is stored in the card's flash. Leave it empty for none. || 存储在控制卡的闪存中。留空表示不使用。
            after: How long a silence. 120 seconds by default. || 失联多久后显示，默认 120 秒。
        card:
          name: Card || 控制卡
          description: Leave empty what the card reports correctly. || 控制卡能正确报告的项目请留空。
          data:
            size: *size
            colors: Panel colors || 屏幕颜色
            encoding: Encoding || 编码
            speech: &speech Speech || 语音
            drawing: Drawing || 绘图
            font_file: Font file || 字体文件
            locale: Locale || 区域设置
            min_interval: Time between updates || 更新间隔
            poll_interval: Time between checks || 检查间隔
            timeout: Reply timeout || 应答超时
            scroll_time: Scroll time || 滚动耗时系数
            aligns: Centers text || 支持文字对齐
            relay_bit: Relay bit || 继电器位
            relay_format: Relay command || 继电器命令
            speech_format: Speech command || 语音命令
            flash_writes_per_hour: Flash writes per hour || 每小时闪存写入次数
          data_description:
            size: Width and height in pixels, such as 128x32. || 宽和高（像素），例如 128x32。
            colors: The diodes that the panel has. || 屏幕所具有的 LED 颜色。
            encoding: That of the fonts on the card. || 控制卡上字库的编码。
            speech: Whether the card has a voice. || 控制卡是否支持语音。
            drawing: Whether pictures and charts are drawn as pixels. || 是否以像素绘制图片和图表。
            font_file: A TTF or OTF file, for scripts that the card's fonts lack. Relative to the configuration directory. || TTF 或 OTF 文件，用于控制卡字库中没有的文字。路径相对于配置目录。
            locale: For names of days and months, such as de or pt_BR. By default Home Assistant's language. || 用于星期和月份的名称，例如 zh 或 de。默认为 Home Assistant 的语言。
            min_interval: The least time between two changes of content. || 两次内容更新之间的最短时间。
            poll_interval: How often to ask whether the card is there. || 多久检查一次控制卡是否在线。
            timeout: How long to wait for the card. || 等待控制卡应答的时间。
            scroll_time: "2 for a card that scrolls half as fast as we estimate. `card check --guided` finds this and the next four. || 控制卡滚动速度只有估计值的一半时填 2。`card check --guided` 可测出此项及以下四项。"
            aligns: No for a BX card that puts all text at the top left. || BX 控制卡总是把文字放在左上角时选“否”。
            relay_bit: For a BX card with one relay. 1 by default. || 适用于只有一个继电器的 BX 控制卡，默认为 1。
            relay_format: For a BX card with one relay. || 适用于只有一个继电器的 BX 控制卡。
            speech_format: For a BX card. || 适用于 BX 控制卡。
            flash_writes_per_hour: Flash wears out, so more are refused. 12 by default. || 闪存有写入寿命，超出的写入将被拒绝。默认 12 次。
  error:
    invalid_setting: *invalid_setting

entity:
  button:
    clear: {name: Clear || 清屏}
    dismiss: {name: Dismiss alert || 解除警报}
    next_page: {name: Next page || 下一页}
    pulse_relay: {name: "Pulse relay {number} || 点动继电器 {number}"}
    reboot: {name: Restart || 重启}
    remove_glyphs: {name: Remove glyphs || 删除扩展字形}
    upload_glyphs: {name: Upload glyphs || 上传扩展字形}
    stop_speech: {name: Stop speech || 停止语音}
    sync_clock: {name: Set clock || 校时}
  event:
    event:
      name: Event || 事件
      state_attributes:
        event_type:
          state:
            alert_shown: Alert shown || 警报已显示
            alert_ended: Alert ended || 警报已结束
            timer_ended: Countdown ended || 倒计时已结束
            page_expired: Page expired || 页面已过期
            card_restarted: Card restarted || 控制卡已重启
  image:
    preview: {name: Preview || 预览}
  notify:
    alert: {name: Alert || 警报}
    say: {name: *speech}
  number:
    volume: {name: &volume Volume || 音量}
  select:
    page:
      name: Page || 页面
      state: &in_turn {all_in_turn: All in turn || 全部轮播}
    zone_page:
      name: "Page {zone} || 页面 {zone}"
      state: *in_turn
  sensor:
    alerts_waiting: {name: Alerts waiting || 等待中的警报}
    clock_set: {name: Clock last set || 上次校时}
    page: {name: Current page || 当前页面}
    requests_failed: {name: Requests failed || 失败的请求}
    requests_retried: {name: Requests retried || 重试的请求}
    requests_sent: {name: Requests sent || 已发送的请求}
    round_trip: {name: Round trip || 往返时间}
    size: {name: *size}
    zone_page: {name: "Current page {zone} || 当前页面 {zone}"}
  switch:
    relay: {name: "Relay {number} || 继电器 {number}"}
  text:
    text: {name: *text}
    zone_text: {name: "Text {zone} || 文字 {zone}"}

exceptions:
  invalid: {message: "{sign} did not accept this: {detail} || {sign} 不接受此命令：{detail}"}
  too_large: {message: "This is too much for {sign}: {detail} || 内容超出 {sign} 的限制：{detail}"}
  unsupported: {message: "{sign} cannot do this: {detail} || {sign} 不支持此操作：{detail}"}
  offline: {message: "{sign} is offline: {detail} || {sign} 已离线：{detail}"}
  standby: {message: "{sign} is switched off, and its card then takes no commands. Turn it on first. || {sign} 已关闭，控制卡此时不接受命令，请先打开显示屏。"}
  quiet_hours: {message: "{sign} is in its quiet hours: {detail} || {sign} 处于免打扰时段：{detail}"}
  queue_full: {message: "The queue of {sign} is full: {detail} || {sign} 的队列已满：{detail}"}
  flash_limit: {message: "{sign} has written its flash too often: {detail} || {sign} 写入闪存过于频繁：{detail}"}
  timeout: {message: "{sign} did not answer, and may or may not have done it: {detail} || {sign} 未应答，命令可能已执行也可能未执行：{detail}"}
  card_refused: {message: "The card of {sign} answered with an error: {detail} || {sign} 的控制卡返回错误：{detail}"}
  failed: {message: "{sign} could not do this: {detail} || {sign} 无法完成此操作：{detail}"}
  bridge_offline: {message: "The bridge at {topic} is offline. || 网桥 {topic} 已离线。"}
  no_result: {message: "The bridge at {topic} did not answer, and may or may not have done it. || 网桥 {topic} 未应答，命令可能已执行也可能未执行。"}
  no_bridge: {message: "No bridge was found at {topic}. || 未找到网桥 {topic}。"}
  no_mqtt: {message: *no_mqtt}
  no_picture: {message: "{source} gave no picture: {detail} || 无法从 {source} 获取图片：{detail}"}
  not_a_file: {message: "{source} is not a file. Choose a picture from the local media library, a path, or an image or camera entity. || {source} 不是文件。请选择本地媒体库中的图片、文件路径，或图像、摄像头实体。"}
  path_not_allowed: {message: "{source} is not in an allowed folder. Put it in the media or www folder, or add its folder to allowlist_external_dirs. || {source} 不在允许的文件夹中。请将其放入 media 或 www 文件夹，或将所在文件夹加入 allowlist_external_dirs。"}
  no_audio: {message: "{sign} cannot play audio. It speaks text in its own voice: aim the action tts.speak at it. || {sign} 不能播放音频，只能用自带语音播报文字：请对其使用 tts.speak 动作。"}
  no_value: {message: "{entity_id} has nothing to show: its state is {state}. || {entity_id} 没有可显示的内容：其状态为 {state}。"}
  no_chart: {message: "{entity_id} gives no chart: its state, {state}, is not a number. || {entity_id} 无法生成图表：其状态 {state} 不是数字。"}
  no_countdown: {message: "{entity_id} has no time ahead to count down to: its state is {state}. || {entity_id} 没有可倒计时的未来时间：其状态为 {state}。"}
  text_is_none: {message: "The text is None, as when a template finds no such entity or attribute. Give the template a default. || 文字为 None，通常是模板未找到实体或属性。请为模板设置默认值。"}
  empty_field: {message: "The field {field} is empty. If a template fills it, that gave no result. || 字段 {field} 为空。如果使用了模板，则模板没有结果。"}
  bad_field: {message: "The field {field} is not accepted: {detail} || 字段 {field} 无效：{detail}"}
  contradiction: {message: "The action is aimed at {entity_id}, but its field {field} says {value}. Leave that field out, or aim at the device. || 动作的目标是 {entity_id}，但字段 {field} 为 {value}。请去掉该字段，或以设备为目标。"}
  one_zone: {message: "The action is aimed at several zones of {sign}, but a page, a program or a named alert has only one. || 动作的目标是 {sign} 的多个分区，但页面、节目或有名称的警报只能属于一个分区。"}
  covered: {message: "{sign} has kept your text, but a page or an alert covers it. It shows once they are gone. To show something over pages, send an alert. || {sign} 已保存文字，但它被页面或警报遮挡，待其结束后才会显示。如需覆盖页面显示，请发送警报。"}
  notify_description: {message: "Shows a message as an alert on {sign}. || 在 {sign} 上以警报形式显示消息。"}
  no_target: {message: The target has no LED sign in it. || 目标中没有 LED 显示屏。}
  not_loaded: {message: "{sign} is not loaded. See its entry under Devices & services. || {sign} 尚未加载，请在“设备与服务”中查看其条目。"}
  unreadable_storage: {message: "The sign's memory cannot be read, and was left as it is: {detail} || 无法读取显示屏的存储数据，数据保持原样：{detail}"}

issues:
  silent_mode:
    title: "{sign} is in silent mode || {sign} 处于静默模式"
    description: Its card was set to acknowledge nothing, so Home Assistant cannot tell what it shows. Disable the entry, switch silent mode off with `ledsign2mqtt card set` or the vendor's program, and enable the entry again. || 控制卡被设置为不应答，Home Assistant 无法得知其显示内容。请先禁用该条目，用 `ledsign2mqtt card set` 或厂商软件关闭静默模式，然后重新启用条目。
  missing_font:
    title: The font file of {sign} cannot be read || 无法读取 {sign} 的字体文件
    description: "`{path}`: {detail}. Text that the card's fonts lack is transliterated instead. Correct **Font file** in the sign's options, or put the file back and reload the entry. || `{path}`：{detail}。控制卡字库中没有的文字将被转写为拉丁字母。请在显示屏选项中更正**字体文件**，或放回该文件后重新加载条目。"
  no_chinese_font:
    title: "{sign} has no Chinese font || {sign} 没有中文字库"
    description: Chinese text was sent to it, and shown in Latin letters. Upload a font with `ledsign2mqtt card font` or the vendor's program, or set the sign's encoding if it has one. Then reload the entry. || 发送的中文被转写成了拼音。请用 `ledsign2mqtt card font` 或厂商软件上传字库；如果已有中文字库，请设置显示屏的编码。然后重新加载条目。
  discovery_off:
    title: The bridge at {topic} does not announce its signs || 网桥 {topic} 未发布其显示屏
    description: It could not be reached when its entry was removed. To get its signs back as MQTT devices, start it and publish a JSON object with `discovery` set to `true` to `{topic}/bridge/set`. || 删除条目时无法连接该网桥。如需将其显示屏恢复为 MQTT 设备，请启动网桥，并向 `{topic}/bridge/set` 发布 `discovery` 为 `true` 的 JSON 对象。

selector:
  align:
    options: {left: Left || 左, center: Center || 居中, right: Right || 右, top: Top || 上, middle: Middle || 居中, bottom: Bottom || 下}
  color:
    options: {red: Red || 红, green: Green || 绿, yellow: Yellow || 黄, blue: Blue || 蓝, magenta: Magenta || 品红, cyan: Cyan || 青, white: White || 白}
  colors:
    options: {mono: One color || 单色, dual: Red and green || 双色, rgb: Full color || 全彩}
  days:
    options: {mon: Monday || 周一, tue: Tuesday || 周二, wed: Wednesday || 周三, thu: Thursday || 周四, fri: Friday || 周五, sat: Saturday || 周六, sun: Sunday || 周日}
  dismiss:
    options: {current: The one that is showing || 当前警报, all: All || 全部}
  effect:
    options:
      auto: Scroll only if it does not fit || 仅在显示不下时滚动
      still: Still || 静止
      none: None || 无
      clear: Clear || 清除
      scroll_left: Scroll left || 向左滚动
      scroll_right: Scroll right || 向右滚动
      scroll_up: Scroll up || 向上滚动
      scroll_down: Scroll down || 向下滚动
      wipe_left: Wipe left || 向左展开
      wipe_right: Wipe right || 向右展开
      wipe_up: Wipe up || 向上展开
      wipe_down: Wipe down || 向下展开
      close_sides: Close from the sides || 左右合并
      open_sides: Open to the sides || 左右展开
      close_vertical: Close from top and bottom || 上下合并
      unroll_right: Unroll right || 画卷向右展开
      unroll_left: Unroll left || 画卷向左展开
      unroll_out: Unroll outwards || 画卷向两侧展开
      unroll_in: Unroll inwards || 画卷向中间合并
      unroll_vertical: Unroll from top and bottom || 画卷上下合并
      curtains: Curtains || 窗帘
      spill: Spill from the center || 从中间溢出
      sway: Sway || 左右摆动
      from_bottom_right: From the bottom right || 从右下角进入
      from_top_right: From the top right || 从右上角进入
      from_bottom_left: From the bottom left || 从左下角进入
      from_top_left: From the top left || 从左上角进入
      blinds_horizontal: Horizontal blinds || 水平百叶窗
      blinds_vertical: Vertical blinds || 垂直百叶窗
      box_out: Box outwards || 矩形扩散
      box_in: Box inwards || 矩形收缩
      diamond_out: Diamond outwards || 菱形扩散
      diamond_in: Diamond inwards || 菱形收缩
      cross_out: Cross outwards || 十字扩散
      wheel_1: Wheel with 1 spoke || 单轮辐
      wheel_2: Wheel with 2 spokes || 双轮辐
      wheel_4: Wheel with 4 spokes || 四轮辐
      fan_top: Fan from the top || 顶部扇形
      fan_bottom: Fan from the bottom || 底部扇形
      fan_center: Fan from the center || 中间扇形
      fan_corners: Fan from the corners || 四角扇形
      comb_horizontal: Horizontal comb || 水平梳理
      comb_vertical: Vertical comb || 垂直梳理
      interleave: Interleave || 左右穿插
      snow: Snow || 飘雪
      bubbles: Bubbles || 冒泡
      laser_left: Laser from the left || 左镭射
      laser_right: Laser from the right || 右镭射
      grow: Grow || 上下生长
      wave_left: Wave from the left || 从左开始的波浪
      wave_right: Wave from the right || 从右开始的波浪
      random: Random || 随机
  encoding:
    options: {gb2312: GB2312 || GB2312, gbk: GBK || GBK, big5: Big5 || Big5, ascii: ASCII || ASCII}
  font:
    options: {small: Small || 小, medium: Medium || 中, large: Large || 大, fit: As large as fits || 自动适应}
  kind:
    options: {value: Value || 数值, bar: Bar || 进度条, chart: Chart of its history || 历史图表, countdown: Countdown || 倒计时}
  pulse:
    fields:
      relay: {name: Relay || 继电器}
      seconds: {name: *duration}
  language:
    options: {auto: Automatic || 自动, zh: Chinese || 中文, en: English || 英文}
  priority:
    options: {info: Information || 提示, warning: Warning || 警告, critical: Critical || 紧急}
  schedule:
    fields:
      from: {name: *from}
      until: {name: *until}
      brightness: {name: *brightness}
  temperature:
    options: {celsius: Celsius || 摄氏度, fahrenheit: Fahrenheit || 华氏度}
  relay_format:
    options: {manual: As in the manual || 按协议手册, legacy: As the older library sends it || 按旧版开发库}
  speech_format:
    options: {command: By its own command || 使用语音命令, area: With the text || 随显示区域发送}
  yes_no:
    options: {"yes": Yes || 是, "no": No || 否}
  zone:
    fields:
      name: {name: *name}
      x: {name: From the left || 左边距}
      y: {name: From the top || 上边距}
      width: {name: Width || 宽度}
      height: {name: Height || 高度}

device_automation:
  action_type:
    show: Show a message || 显示消息
    alert: Show an alert || 显示警报
  extra_fields:
    text: *text
    color: *color
    icon: *icon
    duration: *duration
    say: Read out || 播报
    wake: Wake || 唤醒

services:
  show:
    name: Show || 显示
    description: Shows text or other content until something replaces it. || 显示文字或其他内容，直到被新内容替换。
    sections: &content_sections
      other_content:
        name: In place of text || 其他内容
      from_entity:
        name: From an entity || 来自实体
      look:
        name: Look || 外观
    fields:
      <<: &content
        text:
          name: *text
          description: What to show, or the label of a clock, timer, bar or chart. || 要显示的文字，或时钟、计时器、进度条、图表的标签。
        color:
          name: *color
          description: *color_help
        rgb_color:
          name: RGB color || RGB 颜色
          description: In place of a color's name. || 用于代替颜色名称。
        icon:
          name: *icon
          description: Shown before the content. To move, or on a card that cannot draw, it needs the glyphs. || 显示在内容之前。需要移动或控制卡不支持绘图时，须先上传扩展字形。
        zone:
          name: *zone
          description: The part of the screen, if the sign has several. || 显示屏有多个分区时，指定其中一个。
        clock:
          name: Clock || 时钟
          description: A running clock, in this strftime format. || 按此 strftime 格式显示走动的时钟。
        countdown:
          name: Countdown || 倒计时
          description: Counts down to this time. In YAML also a number of seconds. || 倒计时到此时间。在 YAML 中也可填写秒数。
        countdown_length:
          name: Countdown from || 倒计时时长
          description: Counts down this length of time. || 按此时长倒计时。
        countup:
          name: Count up || 正计时
          description: Counts from this time. In YAML also a number of seconds. || 从此时间开始计时。在 YAML 中也可填写秒数。
        table:
          name: Table || 表格
          description: "A list of rows, each a list of cells, or `rows` and `borders`. A cell may be `text` and `color`. || 行的列表，每行是单元格的列表；也可填写 `rows` 和 `borders`。单元格可包含 `text` 和 `color`。"
        progress:
          name: Progress bar || 进度条
          description: Text, if given, is its label. || 如同时填写文字，则作为其标签。
        chart:
          name: Chart || 图表
          description: "`values`, and optionally `kind` (bar or line), `min` and `max`. || `values`，以及可选的 `kind`（bar 或 line）、`min` 和 `max`。"
        state_entity:
          name: State of an entity || 实体的状态
          description: Its icon and its present state. To follow it, use Add page on the sign's entry. || 其图标和当前状态。如需持续更新，请在显示屏条目中添加页面。
        chart_entity:
          name: Chart of an entity || 实体的图表
          description: A chart of its history, beside its present state. || 其历史图表及当前状态。
        history:
          name: *history
          description: *history_help
        countdown_entity:
          name: Countdown to an entity || 实体的倒计时
          description: To the end of a timer, a calendar's next event, or a timestamp. || 倒计时到计时器结束、日历的下一个事件或某个时间戳。
        picture_entity:
          name: Picture from an entity || 来自实体的图片
          description: The present picture of an image or camera entity. || 图像或摄像头实体的当前画面。
        picture:
          name: Picture || 图片
          description: From the media library. In YAML also the path of a file, or its bytes in base64. || 从媒体库选择。在 YAML 中也可填写文件路径或 base64 编码的内容。
        stored_picture:
          name: Picture on the card || 控制卡上的图片
          description: The name or number of one that `ledsign2mqtt card picture` uploaded. || 用 `ledsign2mqtt card picture` 上传的图片的名称或编号。
        qr:
          name: QR code || 二维码
          description: The text or address that it stands for. || 二维码所代表的文字或网址。
        temperature:
          name: Temperature || 温度
          description: The reading of the card's own sensor. Text, if given, is its label. || 控制卡自带传感器的读数。如同时填写文字，则作为其标签。
        font:
          name: *font
          description: *font_help
        effect:
          name: *effect
          description: *effect_help
        exit:
          name: Exit || 退出效果
          description: How it goes out. || 内容消失的方式。
        speed:
          name: *speed
          description: *faster
        stay:
          name: Stay || 停留时间
          description: How long it rests between coming in and going out. || 进入与退出之间的停留时间。
        align:
          name: *align
          description: *within
        valign:
          name: *valign
          description: *within
        blink:
          name: Blink || 闪烁
          description: For content that stands still. In YAML also a period in seconds. || 适用于静止的内容。在 YAML 中也可填写周期秒数。
        letter_gap:
          name: Gap between letters || 字间距
          description: &bx_pixels In pixels, on a BX card. || 单位为像素，适用于 BX 控制卡。
        line_gap:
          name: Gap between lines || 行间距
          description: *bx_pixels
        right_to_left:
          name: Right to left || 从右到左
          description: Each line starts at the right. || 每行从右侧开始排列。
        timezone:
          name: Time zone || 时区
          description: For a clock or a countdown, if it is not the sign's own. || 时钟或计时使用其他时区时填写。
      lifetime: &lifetime
        name: Lifetime || 有效期
        description: It is removed after this long, unless it is sent again. || 超过此时间未再次发送则自动移除。
      dry_run:
        name: Check only || 仅检查
        description: Leaves the sign alone, and responds with warnings and a preview. || 不改变显示屏，仅返回警告和预览。
  set_page:
    name: Set page || 设置页面
    description: Adds a page to those that take turns, or updates it. || 添加或更新一个轮播页面。
    sections: &timed_sections
      <<: *content_sections
      timing:
        name: When || 显示时间
    fields:
      <<:
        - *content
        - &hours
          days:
            name: Days || 星期
            description: *days_help
          from:
            name: *from
            description: *from_help
          until:
            name: *until
            description: *until_help
      name: &page_name
        name: *name
        description: The page's name. || 页面的名称。
      duration:
        name: *duration
        description: *turn_help
      repeat: &repeat
        name: Passes || 滚动次数
        description: How often moving text goes through, in place of the duration. || 移动文字完整显示的次数，代替持续时间。
      order:
        name: Order || 顺序
        description: Lower numbers come first. || 数字小的先显示。
      lifetime: *lifetime
  remove_page:
    name: Remove page || 删除页面
    description: Removes a page. || 删除一个页面。
    fields:
      name: *page_name
  pin_page:
    name: Pin page || 固定页面
    description: Keeps one page on the sign. || 让显示屏停留在某个页面。
    fields:
      name:
        name: *name
        description: Leave it out to let the pages take turns again. || 留空则恢复轮播。
      zone:
        name: *zone
        description: Where they take turns again. By default in all zones. || 在哪个分区恢复轮播，默认为所有分区。
  alert:
    name: Alert || 警报
    description: Covers the sign for a while. What lies beneath comes back afterwards. || 临时覆盖显示屏，结束后恢复原有内容。
    sections: *content_sections
    fields:
      <<: *content
      name:
        name: *name
        description: To dismiss or replace it by. || 用于解除或替换此警报。
      priority:
        name: Priority || 优先级
        description: A higher one interrupts a lower. Critical alerts pass quiet hours. || 高优先级会打断低优先级。紧急警报不受免打扰时段限制。
      duration:
        name: *duration
        description: 10 seconds by default. || 默认 10 秒。
      repeat: *repeat
      hold:
        name: Hold || 保持
        description: Keeps it until it is dismissed. || 一直显示，直到被解除。
      wake:
        name: Wake || 唤醒
        description: Switches a dark sign on, and off again afterwards. || 点亮已关闭的显示屏，结束后再次关闭。
      say:
        name: Read out || 播报
        description: Speaks the text when it is shown. In YAML also other words to say. || 显示时播报文字。在 YAML 中也可填写其他要播报的内容。
      lifetime: *lifetime
      not_after: &deadline
        name: Not after || 截止时间
        description: If the command reaches the sign later than this, it does nothing. || 命令晚于此时间到达时不执行。
  dismiss:
    name: Dismiss alert || 解除警报
    description: Ends an alert. || 结束警报。
    fields:
      name:
        name: Alert || 警报
        description: An alert's name, or all. By default the one that is showing. || 警报的名称或全部，默认为当前警报。
      all:
        name: All || 全部
        description: Ends every alert, also those that are waiting. || 结束所有警报，包括等待中的。
  say:
    name: Say || 语音播报
    description: Speaks through the card's voice. || 通过控制卡的语音模块播报。
    sections:
      delivery:
        name: Delivery || 播报方式
    fields:
      text:
        name: *text
        description: What to say. || 要播报的内容。
      volume:
        name: *volume
        description: For this announcement only. || 仅对本次播报有效。
      repeat:
        name: Times || 次数
        description: How often to say it. || 播报的次数。
      speed:
        name: *speed
        description: *faster
      voice:
        name: Voice || 发音人
        description: Its number on the card. || 控制卡上的发音人编号。
      language:
        name: Language || 语言
        description: In which numbers and symbols are read. || 数字和符号的朗读语言。
      digits:
        name: Digit by digit || 逐位朗读
        description: Reads 120 as one two zero. || 将 120 读作“一二零”。
      not_after: *deadline
      queue:
        name: Queue || 排队
        description: Waits for what is being said. || 等待当前播报结束。
      music:
        name: Music || 背景音乐
        description: The number of the card's background tune. || 控制卡上的背景音乐编号。
  pulse_relay:
    name: Pulse relay || 点动继电器
    description: Closes a relay and opens it again, as for a gate. || 闭合继电器后再断开，例如用于道闸。
    fields:
      relay:
        name: Relay || 继电器
        description: By default the relay that the action is aimed at, or else 1. || 默认为动作所指向的继电器，否则为 1。
      not_after: *deadline
      duration:
        name: *duration
        description: How long it stays closed. || 保持闭合的时间。
  release:
    name: Release || 释放屏幕
    description: Removes content and pages, and gives the screen back to the programs stored on the card. || 移除内容和页面，恢复播放控制卡中存储的节目。
    fields:
      zone:
        name: *zone
        description: By default all zones. || 默认为所有分区。
  store_program:
    name: Store program || 存储节目
    description: Writes content to the card's flash, where it stays through a loss of power. For what seldom changes. || 将内容写入控制卡闪存，断电后仍然保留。适用于很少变化的内容。
    sections: *timed_sections
    fields:
      <<: [*content, *hours]
      first_day:
        name: First day || 开始日期
        description: It does not play before this date. BX cards only. || 此日期之前不播放，仅适用于 BX 控制卡。
      last_day:
        name: Last day || 结束日期
        description: It does not play after this date. BX cards only. || 此日期之后不播放，仅适用于 BX 控制卡。
      slot: &slot
        name: &slot_name Slot || 节目编号
        description: The program's number on the card. || 节目在控制卡上的编号。
  remove_program:
    name: Remove program || 删除节目
    description: Erases a stored program. || 删除一个已存储的节目。
    fields:
      slot: *slot
  play_program:
    name: Play program || 播放节目
    description: Chooses which stored program the card plays. || 选择控制卡播放哪个已存储的节目。
    fields:
      slot:
        name: *slot_name
        description: Leave it out to play them all in turn. || 留空则轮流播放所有节目。
  run_batch:
    name: Run batch || 运行批处理
    description: Runs a batch file that is stored on the card. || 运行控制卡上存储的批处理文件。
    fields:
      batch:
        name: Batch || 批处理
        description: Its name on the card. || 批处理在控制卡上的名称。
  set_power_schedule:
    name: Set power schedule || 设置定时开关机
    description: Has the card switch the display on and off by itself. || 让控制卡自行定时开关屏幕。
    fields:
      periods:
        name: Periods || 时段
        description: When it is on each day. Leave them out to end the schedule. || 每天的开屏时段。留空则取消定时。
  set_brightness_schedule:
    name: Set brightness schedule || 设置定时调亮
    description: Has the card change its brightness by itself. || 让控制卡自行按时间调整亮度。
    fields:
      levels:
        name: Levels || 亮度表
        description: Each starts on the hour or the half hour. Leave them out to end the schedule. || 每一项从整点或半点开始。留空则取消定时。
